import doctest


def test_the_examples_of_the_manual_run(pytestconfig):
    page = pytestconfig.rootpath / "docs" / "encodings.md"
    failed, attempted = doctest.testfile(str(page), module_relative=False, encoding="utf-8")
    assert attempted > 0
    assert failed == 0
