namespace FabSched.Studies.Fabs;

/// <summary>A file of a published fab: its path under the data set's address, and the hash that it must have.</summary>
internal sealed record DataFile(string Fab, string RemotePath, string Sha256)
{
    public string Name => Path.GetFileName(RemotePath);
}

/// <summary>Fabs that others publish and that we may not bundle.</summary>
internal sealed record DataSet(string Name, string Credit, Uri Address, IReadOnlyList<DataFile> Files)
{
    public static DataSet Smt2020 { get; } = new(
        "smt2020",
        "SMT2020 is by Kopp, Hassoun, Kalir and Mönch, IEEE Transactions on Semiconductor Manufacturing 33(4), 2020.",
        new("https://raw.githubusercontent.com/prosysscience/PySCFabSim-release/77103ed1b1be75e99aaac4043c34183e6ba04f74/datasets/"),
        [
            .. FilesOf(
                "smt2020-hvlm",
                "SMT2020_HVLM",
                ("WIP.txt", "68d6164a3d9bd00e32a7d5a5516e76834649ea58aa7f3e622201252de9789698"),
                ("attach.txt", "82b240c4aae83e4f08a7e4dd91a943a64864de80f77774d6773a611b4c8dedf6"),
                ("downcal.txt", "c548e7d2c46898717b0e57986c6de745f104b4616cb31e825bf141be4d4baca0"),
                ("fromto.txt", "56229f6f17e347e7092aec03aeec98d95628676d765555b1a1d6d0af1c95f8d1"),
                ("order.txt", "2d1f7811af2a09970853b6f053aabd43268b713f91e39ae8d43e0103e1ec2446"),
                ("part.txt", "b125e7826f7e03eaf18e5d0f2c0876cf7daf2c7b7826a0f5b22c60338b307b86"),
                ("pmcal.txt", "dc36cc55f78c4471fd27d56dba2fa706ad3ff000dbf00c6ee7db5f1cea5c2bad"),
                ("route_3.txt", "21f8e94fd36b66c869efa482056257c1c8c908b1550731e7fde9f9f2e96b74ef"),
                ("route_4.txt", "f9daf7e844299bfb5722172b4fde6b8354a761d6fcc4fd40a27d53cc43278ac9"),
                ("setup.txt", "bacd8cfdf6ab6599821bb430033dda12802d7424f93501c4dea8d7d1a739cdb7"),
                ("setupgrp.txt", "e557590f4bc776607f1100b9cdd27ce373ca0ddec831b56f2ca58465ed0792f1"),
                ("tool.txt.1l", "89bc308b59dfbcf2a26d2e4bb9f7e5aa45b187a9f95601b6ffd4c17e27a1b024")),
            .. FilesOf(
                "smt2020-lvhm",
                "SMT2020_LVHM",
                ("WIP.txt", "5175dc5c17acc53bf599be99922576738ef621407062200027f0b16d7da07035"),
                ("attach.txt", "b2b32badc09121c9f2b596c1a10a42418f4de16590fe32923ec8b7f9c446d62d"),
                ("downcal.txt", "c548e7d2c46898717b0e57986c6de745f104b4616cb31e825bf141be4d4baca0"),
                ("fromto.txt", "56229f6f17e347e7092aec03aeec98d95628676d765555b1a1d6d0af1c95f8d1"),
                ("order.txt", "f47d7163bf292fc3ac637cffdbe5946e209dde04470acdf86334ffb7fbc6fb07"),
                ("part.txt", "fa86df1b5a49e15cba4b6c4f0c58e758347c2403fab100255c5ededa71371b37"),
                ("pmcal.txt", "8c6f791d45ba6ac31913848f32fec78191e52e4021688a75bd46bd8090fc376a"),
                ("route_1.txt", "fe3a01416aca85116bf53cec2276b9834e472f97aff395b98a73acf09a550090"),
                ("route_10.txt", "f2220b8acbe116d613ab033124af3e86db10d46f8db8eef8397c43fa50e96d22"),
                ("route_2.txt", "edd41aeeaad8bc4b55029494bd6905eddd68382a45cd7f41c85d2d0c257e5809"),
                ("route_3.txt", "21f8e94fd36b66c869efa482056257c1c8c908b1550731e7fde9f9f2e96b74ef"),
                ("route_4.txt", "f9daf7e844299bfb5722172b4fde6b8354a761d6fcc4fd40a27d53cc43278ac9"),
                ("route_5.txt", "a33b1ab6e0169770fd47dcc5e849698bf98fa73d31ccc43f1279f27ae04a9530"),
                ("route_6.txt", "c012aa3d2d84e338aa594fcb0deb2744d9cb09040fd8f142aef630dd11138bf4"),
                ("route_7.txt", "b3ababe660f6d9ca907e0d69f20683c8baa091142bd954beb976310f3273b075"),
                ("route_8.txt", "fead38c4e7ae450a9701bbee1bdbae9e9855141586781b811303e5c06f2b1622"),
                ("route_9.txt", "9944b6304418aad3be9c4f7676c67a2fd6e4e5880727db626dbff115fc8b0aa5"),
                ("setup.txt", "bacd8cfdf6ab6599821bb430033dda12802d7424f93501c4dea8d7d1a739cdb7"),
                ("setupgrp.txt", "e557590f4bc776607f1100b9cdd27ce373ca0ddec831b56f2ca58465ed0792f1"),
                ("tool.txt.1l", "a7a5339dc55962cd37e87637c35c65917b9c20442b517ac0226bc6280d614e96")),
        ]);

    public IEnumerable<string> Fabs => Files.Select(file => file.Fab).Distinct();

    private static IEnumerable<DataFile> FilesOf(string fab, string folder, params (string Name, string Sha256)[] files) =>
        files.Select(file => new DataFile(fab, $"{folder}/{file.Name}", file.Sha256));
}
