"""What comes with the package: its stub, its docstrings, and its word on a missing GMP."""

import inspect
import pathlib
import shutil

from support import BUILD, ROOT, run_python

import zinc_fhe as zinc


def test_the_stub_is_that_of_the_module():
    made, kept = BUILD / "_native.pyi", ROOT / "src/python/zinc_fhe/_native.pyi"
    assert made.read_text() == kept.read_text(), f"copy {made} to {kept}"


def test_each_public_class_function_and_method_has_a_docstring():
    for name in zinc.__all__:
        public = getattr(zinc, name)
        members = vars(public).items() if inspect.isclass(public) else ()
        for each in [public, *(member for key, member in members if key[0] != "_" and callable(member))]:
            # nanobind puts the signatures first.
            prose = [line for line in (each.__doc__ or "").splitlines() if line and " -> " not in line]
            assert prose, each


def test_the_manual_names_all_that_is_public():
    manual = (ROOT / "docs/python.md").read_text()
    operators = __import__("zinc_fhe._onnx.model", fromlist=["OPERATORS"]).OPERATORS
    assert [name for name in [*zinc.__all__, *operators] if name not in manual] == []


def test_importing_takes_no_optional_package():
    assert run_python("import sys, zinc_fhe; print({'onnx', 'tqdm'} & sys.modules.keys())") == "set()\n"


def test_a_missing_gmp_says_what_to_install(tmp_path):
    package = shutil.copytree(pathlib.Path(zinc.__file__).parent, tmp_path / "zinc_fhe")
    (module,) = package.glob("_native*.so")
    module.write_bytes(module.read_bytes().replace(b"libgmp.so.10", b"libgmp.so.00"))
    code = """
        try:
            import zinc_fhe
        except ImportError as error:
            print(error)
    """
    assert "apt install libgmp10" in run_python(code, cwd=tmp_path)
