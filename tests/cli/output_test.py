"""What the commands write goes where it was asked to, and damages nothing else."""
import base64
import os
import re
import subprocess
import unittest

from command import ZINC, CommandTest

ENCRYPT = ["encrypt", "in.csv", "--key", "public.key"]
DECRYPT = ["decrypt", "x.zinc", "--key", "secret.key"]
COMMANDS = ("compare", "keygen", "encrypt", "sum", "decrypt", "inspect", "import", "export")


class Output(CommandTest):
    def setUp(self):
        super().setUp()
        self.run_zinc("keygen", "--out", ".", "--scheme", "bgv", "--params", "n4096")
        self.write("in.csv", "v\n7\n")
        self.notes = self.run_zinc(*ENCRYPT, "--out", "x.zinc")[1]

    def shell(self, arguments, redirections):
        """The exit status."""
        return subprocess.run(["sh", "-c", f'"$0" "$@" {redirections}', ZINC, *arguments], cwd=self.folder,
                              capture_output=True, check=False).returncode

    def bytes_of(self, name):
        return (self.folder / name).read_bytes()

    def test_encrypt_says_the_size(self):
        self.assertRegex(self.notes, rf"1 row of .* kB \({len(self.bytes_of('x.zinc'))} bytes\)")

    def test_no_closed_descriptor_damages_a_file(self):
        for i, closed in enumerate(("2>&-", ">&- 2>&-", "<&- >&- 2>&-", "<&- 2>&-")):
            self.assertEqual(self.shell(["keygen", "--out", f"k{i}", "--params", "n4096"], closed), 0)
            for name in ("secret", "public", "eval"):
                self.run_zinc("inspect", f"k{i}/{name}.key")
            self.assertEqual(self.shell([*ENCRYPT, "--out", "x.zinc"], closed), 0)
            self.assertEqual(self.output(*DECRYPT), "v\n7\n")

    def test_a_closed_descriptor_is_no_place_for_data(self):
        for arguments, closed in ((DECRYPT, ">&-"), ([*ENCRYPT, "--out", "/dev/stdout"], ">&-"), (["inspect", "x.zinc"], ">&-"),
                                  ([*DECRYPT, "--out", "/dev/fd/3"], "3>&-"), (["inspect", "-"], "<&-")):
            self.assertEqual(self.shell(arguments, closed), 1, arguments)
        self.assertEqual(self.output(*DECRYPT), "v\n7\n")

    def test_a_name_of_a_descriptor_appends(self):
        self.write("log", "first\n")
        (self.folder / "link").symlink_to("/dev/stdout")
        for name, redirection in (("/dev/stdout", ">>log"), ("/dev/fd/5", "5>>log"), ("link", ">>log")):
            self.assertEqual(self.shell([*DECRYPT, "--out", name], redirection), 0)
        self.assertEqual(self.bytes_of("log"), b"first\n" + b"v\n7\n" * 3)
        self.assertEqual(self.shell([*DECRYPT, "--out", "/dev/stdout"], ">>secret.key"), 1)
        self.assertEqual(self.shell(["encrypt", "-", "--key", "public.key", "--out", "in.csv"], "<in.csv"), 1)
        self.assertEqual((self.output(*DECRYPT), self.bytes_of("in.csv")), ("v\n7\n", b"v\n7\n"))

    def test_a_replaced_file_keeps_its_mode(self):
        for mode in (0o600, 0o640, 0o664):
            (self.folder / "x.zinc").chmod(mode)
            self.run_zinc(*ENCRYPT, "--out", "x.zinc")
            self.assertEqual((self.folder / "x.zinc").stat().st_mode & 0o777, mode)

    def test_decrypt_writes_a_whole_file_or_none(self):
        self.assertEqual(self.output(*DECRYPT, "--out", "out.csv"), "")
        self.run_zinc("keygen", "--out", "other", "--scheme", "bgv", "--params", "n4096")
        self.assert_refused(["decrypt", "x.zinc", "--key", "other/secret.key", "--out", "out.csv"], "different secret keys")
        self.assertEqual(self.bytes_of("out.csv"), b"v\n7\n")
        self.assert_refused([*DECRYPT, "--out", "x.zinc"], "also an input")
        self.assert_refused([*DECRYPT, "--out", "public.key"], "overwritten")

    def test_a_name_is_taken_as_typed(self):
        self.write("a", "1\n")
        for name in ("[a]", "[a,b]", "[]", "{}", "%%", "++"):
            self.write(name, "x,[ab]\n1,5\n")
            self.run_zinc("encrypt", name, "--column", "[ab]", "--key", "public.key", "--out", "[x]")
            self.run_zinc("sum", "[x]", "[x]", "--key", "eval.key", "--out", name)
            self.assertEqual(self.output("decrypt", name, "--key", "secret.key").split()[1], "10")

    def test_piped_input_is_copied_into_tmpdir(self):
        piped = ["encrypt", "-", "--key", "public.key", "--out", "x.zinc"]
        self.assert_refused(piped, "absent", "TMPDIR", input=b"1\n", env={**os.environ, "TMPDIR": "absent"})
        (self.folder / "scratch").mkdir()
        self.run_zinc(*piped, input=b"1\n", env={**os.environ, "TMPDIR": "scratch"})
        self.assertEqual((self.output(*DECRYPT), os.listdir(self.folder / "scratch")), ("1\n", []))

    @unittest.skipUnless(os.environ.get("ZINC_SEAL_IO") == "ON", "built without zinc::seal_io")
    def test_seals_keys_are_known_by_their_content(self):
        export = ["export", "x.zinc", "--out", "old"]
        for scheme, compression in (("bgv", "zstd"), ("ckks", "zlib"), ("bfv", "none")):
            self.run_zinc("keygen", "--out", scheme, "--scheme", scheme, "--params", "n4096")
            self.run_zinc("encrypt", self.write("in.csv", "a,b\n1,2\n"), "--key", f"{scheme}/public.key", "--out", "x.zinc")

            def exported(name, *flags):
                return self.run_zinc("export", name, "--out", "-", "--compression", compression, *flags)[0]

            parameters = exported("x.zinc", "--as", "parameters")
            secret, public, switching = (exported(f"{scheme}/{name}.key") for name in ("secret", "public", "eval"))
            for content in (secret, public, switching, parameters + secret, base64.b64encode(secret)):
                (self.folder / self.write("old", content)).chmod(0o644)
                self.assert_refused(export, "overwritten")
                self.assertEqual(self.bytes_of("old"), content)
            for content in (parameters, exported("x.zinc")):
                (self.folder / self.write("old", content)).chmod(0o600)
                self.run_zinc(*export)

    def test_each_help_has_an_example_of_its_own_flags(self):
        for command in COMMANDS:
            flags, example = self.output(command, "--help").split("Example:")
            self.assertIn(f"zinc {command} ", example)
            self.assertLessEqual(set(re.findall(r"--[a-z-]+", example)), set(re.findall(r"--[a-z-]+", flags)))
            self.assertNotRegex(flags, r"TEXT|[{}]")

    def test_no_advice_names_a_flag_that_the_command_lacks(self):
        for text in ("2.5\n", "1e30\n"):
            errors = self.run_zinc("encrypt", self.write("v", text), "--key", "public.key", "--out", "no", status=1)[1]
            self.assertLessEqual(set(re.findall(r"--[a-z-]+", errors)), {"--column"})


if __name__ == "__main__":
    unittest.main()
