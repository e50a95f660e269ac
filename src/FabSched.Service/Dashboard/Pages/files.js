// Files that the user has chosen. A browser refuses to read one that has changed on the disk since.

/** Makes sure that a file can still be read. If not, its field is emptied, ready to choose it again. @param {File} file */
export async function requireUnchanged(file) {
  try {
    await (file.size > 0 ? file.slice(0, 1) : file).arrayBuffer();
  } catch {
    for (const input of document.querySelectorAll("input")) {
      if ([...(input.files ?? [])].includes(file)) {
        input.value = "";
        input.focus();
      }
    }
    throw new Error(`${file.name} has changed since you chose it. Choose it again, and then send it.`);
  }
}

/** @param {File} file @returns {Promise<string>} */
export async function inBase64(file) {
  await requireUnchanged(file);
  return new Promise((resolve, reject) => {
    const reader = new FileReader();
    reader.onload = () => resolve(`${reader.result}`.split("base64,")[1] ?? "");
    reader.onerror = () => reject(new Error(`${file.name} cannot be read. Choose it again.`));
    reader.readAsDataURL(file);
  });
}
