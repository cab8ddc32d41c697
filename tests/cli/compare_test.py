"""zinc compare."""
import json
import os
import unittest

from command import CommandTest

SMALL = ("--params", "n4096")


class Compare(CommandTest):
    def compare(self, *arguments):
        out, errors = self.run_zinc("compare", "--json", *arguments)
        report = json.loads(out)
        return report, {method["name"]: method for method in report["methods"]}, errors

    def test_reports_every_method_at_the_papers_parameters(self):
        report, methods, errors = self.compare(self.write("v", "1.5\n4000000000.25\n0\n7\n9"), "--limit", 4)
        self.assertEqual(report["values"], 4)
        self.assertEqual(
            {name: (m["secure"], m["ciphertexts"], m["transforms"]) for name, m in methods.items()},
            {"public": (True, 4, 4 * 48), "secret": (True, 4, 4 * 15), "zinc-once": (True, 4, 0),
             "zinc-shared": (True, 4, 6 * 16), "zinc-ntt": (False, 4, 0), "zinc": (False, 4, 4 * 30), "rache": (False, 4, 0),
             "packed": (True, 1, 48)})
        for method in methods.values():
            self.assertEqual(method["checked"], method["ciphertexts"])
            self.assertTrue(0 < method["max_error"] < 1e-5, method)
        self.assertEqual(methods["rache"]["pivots"], 32)
        self.assertGreater(methods["zinc-once"]["setup_seconds"], 0)
        self.assertIn("rounded", errors)
        part = 32768 * 15 * 55 // 8
        parts = {name: round(m["stored_bytes"] / part, 2) for name, m in methods.items()}
        self.assertEqual(parts, {"public": 8, "secret": 4, "zinc-once": 8, "zinc-shared": 5, "zinc-ntt": 8, "zinc": 8,
                                 "rache": 8, "packed": 2})

    def test_fills_bundles_and_the_last_one_partly(self):
        for lanes, bundles in (([], 3), (["--lanes", 1], 35), (["--lanes", 7], 5), (["--lanes", 256], 1)):
            shared = self.compare(*SMALL, "--limit", 35, "--methods", "zinc-shared", *lanes)[1]["zinc-shared"]
            self.assertEqual((shared["ciphertexts"], shared["bundles"]), (35, bundles))
            # Two primes and the special one, for each lane and twice for each bundle.
            self.assertEqual(shared["transforms"], 3 * (35 + 2 * bundles))
            self.assertGreaterEqual(shared["checked"], 32)
            self.assertTrue(0 < shared["max_error"] < 1e-4, shared)

    def test_says_that_it_generated_values_and_what_is_not_secure(self):
        out, errors = self.run_zinc("compare", *SMALL, "--threads", 2)
        self.assertIn("generated", errors)
        rows = {line.split()[0]: line for line in out.decode().splitlines() if line}
        for name in ("zinc", "zinc-ntt", "rache"):
            self.assertIn("NOT SECURE", rows[name])
        self.assertNotIn("NOT SECURE", rows["public"])
        self.assertIn("refill", rows["zinc-once"])
        self.assertRegex(rows["zinc-shared"], r" kB .*  secure; 16 lanes; rekey \d")
        self.assertIn("bytes/value", rows["method"])

    def test_checks_the_extreme_value_wherever_it_is(self):
        values = ["1"] * 500
        values[101] = "1e17"  # neither is among the 32 that are evenly spread
        values[103] = "-3"
        _, methods, _ = self.compare(self.write("v", "\n".join(values)), "--params", "n8192", "--methods", "secret")
        self.assertEqual(methods["secret"]["checked"], 34)

    def test_integer_schemes_are_exact_and_widen_their_plain_modulus(self):
        for scheme in ("bfv", "bgv"):
            _, methods, errors = self.compare(self.write("v", "5\n123456789\n2"), *SMALL, "--scheme", scheme)
            self.assertEqual([m["max_error"] for m in methods.values()], [0] * 8)
            self.assertIn("widened", errors)
            self.assert_refused(["compare", self.write("v", "1\n2.5\n"), "--scheme", scheme], "line 2", "CKKS")
            self.assert_refused(["compare", self.write("v", "1\n9e18\n"), "--scheme", scheme], "line 2", "too large")

    def test_leaves_rache_out_for_negative_values_unless_it_is_asked_for(self):
        _, methods, errors = self.compare(self.write("v", "1\n-2\n"), *SMALL)
        self.assertNotIn("rache", methods)
        self.assertIn("line 2", errors)
        self.assert_refused(["compare", "v", *SMALL, "--methods", "rache"], "line 2")
        self.assert_refused(["compare", self.write("v", "1\n300\n"), *SMALL, "--pivots", 8], "line 2", "9 pivots")

    def test_names_the_line_of_bad_input(self):
        for text, line in [("", 1), ("abc\n", 1), ("1\nabc\n3\n", 2), ("1\n2\nInf\n", 3), ("inf\n1\n", 1),
                           ("1\n-inf\n2\n", 2), ("1\n1e300\n", 2), ("1\n1e999\n", 2), ("1\n12x\n", 2)]:
            with self.subTest(text):
                self.assert_refused(["compare", self.write("v", text)], f"line {line}")
        self.assert_refused(["compare", "absent"], "absent", "No such file")
        self.assert_refused(["compare", "."], "directory")

    def test_skips_missing_cells(self):
        self.write("v", "k,v\na,NA\nb,3\nc,\nd,4\ne,300\n")
        report, methods, errors = self.compare("v", *SMALL, "--methods", "rache", "--limit", 2)
        self.assertEqual((report["values"], methods["rache"]["pivots"]), (2, 3))
        self.assertIn("2 missing cells", errors)
        self.assert_refused(["compare", self.write("v", "a,b\n1,\n"), "--column", "b"], "missing")

    def test_takes_one_column(self):
        self.write("v", "a,b\n1,2\n3,4\n")
        self.assert_refused(["compare", "v"], "--column")
        self.assertEqual(self.compare("v", *SMALL, "--column", "b", "--methods", "rache")[1]["rache"]["pivots"], 3)

    def test_bad_usage_is_status_2(self):
        for arguments in (["--methods", "x"], ["--limit", "0"], ["--limit", "-1"], ["--scheme", "rsa"],
                          ["--params", "n3"], ["--threads", "0"], ["--pivots", "65"], ["--what"],
                          ["--lanes", "0"], ["--lanes", "257"]):
            self.assert_refused(["compare", *arguments], arguments[0], status=2)
        self.assert_refused([], "subcommand", status=2)

    def test_the_environment_forces_a_back_end(self):
        out = self.output("compare", *SMALL, "--limit", 1, "--json", env={**os.environ, "ZINC_BACKEND": "portable"})
        self.assertEqual(json.loads(out)["backend"], "portable")
        self.assert_refused(["compare"], "ZINC_BACKEND=neon", "portable", env={**os.environ, "ZINC_BACKEND": "neon"})


if __name__ == "__main__":
    unittest.main()
