// FabSched on Flex Consumption. Nothing here has a key or a password: the app reaches storage and monitoring as a managed identity.
targetScope = 'subscription'

@description('Names the resource group, and makes the other names unique.')
@minLength(1)
@maxLength(64)
param environmentName string

@description('A region that offers Flex Consumption.')
param location string

@description('The most instances, of one core each, that run rollouts at once. The default quota of a region is 250 cores.')
@minValue(1)
@maxValue(1000)
param maximumInstances int = 128

@description('HTTP instances that are kept warm, and billed, around the clock. Set 1 or more where dispatch is in a production line.')
@minValue(0)
param alwaysReadyInstances int = 0

@description('Instances that are kept warm for runs, and billed, around the clock. With 1, a run starts without waiting for an instance.')
@minValue(0)
param alwaysReadyDurableInstances int = 0

@description('When the nightly evaluation starts: cron in UTC, with seconds first; or off.')
param nightlySchedule string = '0 0 2 * * *'

var suffix = uniqueString(subscription().id, environmentName, location)
var tags = { 'azd-env-name': environmentName }

resource group 'Microsoft.Resources/resourceGroups@2024-03-01' = {
  name: 'rg-${environmentName}'
  location: location
  tags: tags
}

module identity 'identity.bicep' = {
  scope: group
  params: { name: 'id-${suffix}', location: location, tags: tags }
}

module storage 'storage.bicep' = {
  scope: group
  params: { name: 'st${suffix}', location: location, tags: tags, principalId: identity.outputs.principalId }
}

module monitoring 'monitoring.bicep' = {
  scope: group
  params: { suffix: suffix, location: location, tags: tags, principalId: identity.outputs.principalId }
}

module app 'app.bicep' = {
  scope: group
  params: {
    suffix: suffix
    location: location
    tags: tags
    identityName: identity.outputs.name
    storageName: storage.outputs.name
    packageContainerUrl: storage.outputs.packageContainerUrl
    insightsName: monitoring.outputs.insightsName
    maximumInstances: maximumInstances
    alwaysReadyInstances: alwaysReadyInstances
    alwaysReadyDurableInstances: alwaysReadyDurableInstances
    nightlySchedule: nightlySchedule
  }
}

output AZURE_RESOURCE_GROUP string = group.name
output FABSCHED_APP string = app.outputs.name
output FABSCHED_URL string = app.outputs.url
