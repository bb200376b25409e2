import pytest

from shakeway.figures.style import Labels, drawing


@pytest.mark.parametrize(("name", "warnings"), [("Şişli", 0), ("立川断層", 1)])
def test_letters_that_the_font_lacks_are_told_of_once(tmp_path, caplog, name, warnings):
    with drawing([tmp_path / "a.png"], Labels(name=name, synthetic=True, conditional=False), "A"):
        pass
    assert caplog.text.count("draws them as boxes") == warnings
