"""The manual shows only code that is compiled and run, and output that the code prints."""
import os
import pathlib
import re
import subprocess
import unittest

ROOT = pathlib.Path(__file__).resolve().parents[2]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
EXAMPLES = pathlib.Path(os.environ["ZINC_EXAMPLES"])


def blocks(text, language):
    return re.findall(rf"^```{language}\n(.*?)^```", text, re.MULTILINE | re.DOTALL)


def output_of(example):
    return subprocess.run([EXAMPLES / example], capture_output=True, text=True, check=True).stdout


def squeezed(text):
    return re.sub(r"\s+", "", text)


class Manual(unittest.TestCase):
    def test_each_sample_is_part_of_an_example(self):
        for language, suffix in (("cpp", "cpp"), ("python", "py")):
            sources = [squeezed(path.read_text()) for path in (ROOT / "docs/examples").glob(f"*.{suffix}")]
            samples = [sample for page in PAGES for sample in blocks(page.read_text(), language)]
            self.assertGreater(len(samples), 5)
            for sample in samples:
                self.assertTrue(any(squeezed(sample) in source for source in sources), sample)

    def test_the_lessons_show_what_their_programs_print(self):
        by_hand, planned = (ROOT / "docs/tour.md").read_text().split("## A program through the planner")
        self.assertEqual("".join(blocks(by_hand, "text")), output_of("07_tour") + output_of("15_tour_products"))
        self.assertEqual("".join(blocks((ROOT / "docs/bootstrapping.md").read_text(), "text")), output_of("18_bootstrapping_by_hand"))
        plan = output_of("22_tour_planning")
        self.assertTrue(blocks(planned, "text"))
        for block in blocks(planned, "text"):
            self.assertIn(block, plan)

    def test_the_printed_tables_are_current(self):
        for name, page in (("13_parameters", "parameters.md"), ("17_functions", "algebra.md")):
            rows = [line for line in output_of(name).splitlines() if line.startswith("|")]
            self.assertTrue(rows)
            for row in rows:
                self.assertIn(row, (ROOT / "docs" / page).read_text())

    def test_each_example_is_listed(self):
        for path in (ROOT / "docs/examples").glob("[0-9]*"):
            self.assertIn(f"(examples/{path.name})", (ROOT / "docs/api.md").read_text())

    def test_each_link_leads_somewhere(self):
        for page in PAGES:
            for target in re.findall(r"\]\((?!https?:|#)([^)#]+)", page.read_text()):
                self.assertTrue((page.parent / target).exists(), f"{page.name}: {target}")


if __name__ == "__main__":
    unittest.main()
