import pytest

from dispatch_tui.simulation.commands.language import verb_name
from dispatch_tui.simulation.commands.verb import quoted


@pytest.mark.parametrize("name", ["l1", "up main", 'the "old" yard', '"old"', 'a"b', '" "'])
def test_a_quoted_name_is_read_back_as_one_word(name):
    assert verb_name(f"{quoted(name)} more") == name
