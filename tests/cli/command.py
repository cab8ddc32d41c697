"""Runs the zinc command, which the environment variable ZINC names, in a scratch folder."""
import os
import pathlib
import subprocess
import tempfile
import unittest

ZINC = os.path.abspath(os.environ["ZINC"])


class CommandTest(unittest.TestCase):
    def setUp(self):
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        self.folder = pathlib.Path(folder.name)

    def write(self, name, content):
        (self.folder / name).write_bytes(content if isinstance(content, bytes) else content.encode())
        return name

    def run_zinc(self, *arguments, status=0, **options):
        """Returns stdout as bytes and stderr as text, after checking the exit status."""
        options.setdefault("stdout", subprocess.PIPE)
        if "stdin" not in options:
            options.setdefault("input", b"")
        run = subprocess.run([ZINC, *map(str, arguments)], cwd=self.folder, stderr=subprocess.PIPE,
                             check=False, **options)
        errors = run.stderr.decode(errors="replace")
        self.assertEqual(run.returncode, status, f"{arguments}: {errors}")
        return run.stdout, errors

    def output(self, *arguments, **options):
        return self.run_zinc(*arguments, **options)[0].decode()

    def assert_refused(self, arguments, *words, status=1, **options):
        """Expects these words on stderr, nothing on stdout, and no new file."""
        before = sorted(self.folder.rglob("*"))
        out, errors = self.run_zinc(*arguments, status=status, **options)
        for word in words:
            self.assertIn(word, errors)
        self.assertFalse(out)
        self.assertEqual(sorted(self.folder.rglob("*")), before)


class TableTest(CommandTest):
    """Tests of the reader, which share one small key."""

    @classmethod
    def setUpClass(cls):
        folder = tempfile.TemporaryDirectory()
        cls.addClassCleanup(folder.cleanup)
        subprocess.run([ZINC, "keygen", "--out", folder.name, "--params", "n4096"], capture_output=True, check=True)
        cls.key = pathlib.Path(folder.name) / "secret.key"

    def command(self, content, *flags):
        return ["encrypt", self.write("in.csv", content), "--key", self.key, "--out", "x.zinc", *flags]

    def decrypt(self):
        return self.output("decrypt", "x.zinc", "--key", self.key)

    def read(self, content, *flags):
        self.run_zinc(*self.command(content, *flags))
        return self.decrypt()
