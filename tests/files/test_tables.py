import gzip

import openpyxl
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from shakeway.base.errors import InputError
from shakeway.files.reading import read_table
from shakeway.files.results import read_csv, write_csv
from shakeway.files.tables import Column
from shakeway.files.xml import read_xml
from support.mutation import mutated, result_or_refusal

ID, LENGTH = Column.named("id"), Column.in_units(length_km=1, length_m=1e-3)
CLEAN = "id,length_km\n007,1.5\nÉ 2,1200\n"


def read(path):
    table = read_table(path, [ID, LENGTH])
    return table.ids(ID).tolist(), table.numbers(LENGTH, 0).tolist()


@pytest.mark.parametrize(
    "content",
    [
        CLEAN,
        CLEAN.replace("É", "E\N{COMBINING ACUTE ACCENT}"),
        CLEAN.encode("utf-8-sig"),
        CLEAN.encode("utf-16"),
        CLEAN.encode("utf-16-be"),
        CLEAN.encode("cp1252"),
        gzip.compress(CLEAN.encode(), mtime=0),
        CLEAN.replace("\n", "\r"),
        CLEAN.replace("\n", "\r\n"),
        CLEAN.replace(",", "\t"),
        CLEAN.replace(",", ";").replace(".", ","),
        "Survey of 2020\n\n ID , Length (km),,\n007, 1.5,,\n,,\nÉ 2,1200\n\n",
        "length_m,note,id\n1500,x,007\n1.2e6,,É 2",
    ],
)
def test_a_table_reads_the_same_however_it_was_saved(write, content):
    assert read(write("t.csv", content)) == (["007", "É 2"], [1.5, 1200])


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("id,length_km\na,1\nb,far\n", r"t.csv, row 3, length_km: 'far' is not a plain number"),
        ("id,length_km\na,-1\n", "row 2, length_km: '-1' is out of range. Make it at least 0"),
        ("id,length_km\na,\n", "row 2, length_km: '' is empty"),
        ("id,length_km\na,nan\n", "'nan' is not a plain number"),
        ("id,length_km\na,1\na,2\n", "row 3, id: 'a' repeats"),
        ("id;length_km\na;1,200\n", "'1,200' is not a plain number"),
        ("id;length_km\na;1.200\nb;0,5\n", "'1.200' is not a plain number"),
        ("id;length_km\na;525\nb;1.776\n", "row 3, length_km: '1.776'.* decimal: comma"),
        ('id,x,length_km,buses\na,4.5,"1,800","12,14"\n', "'1,800' is not a plain number"),
        ('id,length_km,note\na,1,\nb,2,"old\nc,3,\n', r'row 3: a quote \("\) is never closed'),
        ("id,length_km\na,1,5\n", "row 2: 3 cells, but 2 columns"),
        ("id,length\na,1\n", "no column 'length_km'.*length_km or length_m"),
        ("id,length_km,Length km\na,1,2\n", "two columns"),
        ("id,length_km\n", "no rows"),
        (b"\x01\x02\x03\x00\x00\xff", "not a text file"),
        (b"PK\x03\x04\x00\x00\xff", "cut short"),
        (gzip.compress(CLEAN.encode(), mtime=0)[:-9], "cut short"),
    ],
)
def test_a_fault_is_named_with_its_row_and_value(write, content, message):
    with pytest.raises(InputError, match=message):
        read(write("t.csv", content))


@given(mutated(CLEAN))
def test_a_mutated_table_is_read_or_refused(write, text):
    result_or_refusal(read, write("t.csv", text))


@given(st.text('=+-@a1$<>", é', min_size=1).filter(str.strip))
def test_text_in_results_is_never_a_formula_and_comes_back_whole(tmp_path, name):
    write_csv(tmp_path / "t.csv", pd.DataFrame({"source": [name], "value": [-1.5]}))
    stored = pd.read_csv(tmp_path / "t.csv", dtype=str, keep_default_na=False)
    assert stored.source[0][0] not in "=+-@" or name[1:].isdigit()
    assert read_csv(tmp_path / "t.csv").iloc[0].tolist() == [name, -1.5]


@pytest.mark.parametrize(
    "text",
    [
        "id,length_km\na,1.776\n",
        'id,length_km,buses\na,1.776,"12,14"\nb,0.5,\n',
        "id;length_km;x\na;1.776;0.5\n",
        "id;length_km;x\na;1,776;0,5\n",
        "id;length_km;x\na;1,776;2.1\nb;0,5;\n",
    ],
)
def test_three_decimals_are_read_where_the_column_or_the_table_settles_the_mark(write, text):
    assert read(write("t.csv", text))[1][0] == 1.776


def workbook(path, **sheets):
    book = openpyxl.Workbook()
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(path)
    return path


def test_a_workbooks_numbers_are_never_in_doubt(tmp_path):
    rows = [["id", "length_km", "buses"], ["a", 1.776, "20,25"]]
    assert read(workbook(tmp_path / "t.xlsx", data=rows))[1] == [1.776]


@pytest.mark.parametrize(
    ("rows", "warning"),
    [
        ('a,1,survey\nb,2,"\nc,3,"\n', "row 3: a cell in quotes holds what looks like further"),
        ("a,1,x\nb,2,x\nc,3", "row 4: the last row has 2 of 3 cells"),
        ('a,1,"two, short\nlines, here"\nb,2,\nc,3,"open\n', ""),
    ],
)
def test_rows_that_may_be_lost_draw_a_warning(write, caplog, rows, warning):
    read(write("t.csv", "id,length_km,note\n" + rows))
    assert warning in caplog.text
    assert bool(warning) == bool(caplog.text)


def test_a_flood_of_empty_lines_is_refused(write):
    with pytest.raises(InputError, match="more than 50,000,000 lines"):
        read(write("t.csv", gzip.compress(CLEAN.encode() + b"\n" * 51_000_000, 1)))


def test_a_long_cell_is_refused_before_every_row_is_made_as_wide(write):
    rows = "".join(f"{number},1\n" for number in range(20_000))
    with pytest.raises(InputError, match=r"row 2, id: 'xxx.* has 100,000 characters"):
        read(write("t.csv", f"id,length_km\n{'x' * 100_000},1\n{rows}"))


def test_ids_in_another_code_page_stay_distinct(write):
    ids, _ = read(write("t.csv", b"id,length_km\n\x8d\x60,1\n\x8f\x60,2\n"))
    assert len(set(ids)) == 2


def test_xml_is_read_in_the_encoding_that_it_declares(write, caplog):
    text = '<?xml version="1.0" encoding="Shift_JIS"?><source name="立川断層"/>'
    assert read_xml(write("s.xml", text.encode("shift_jis"))).get("name") == "立川断層"
    assert not caplog.text


def test_a_formula_with_no_saved_value_is_not_taken_for_an_empty_cell(tmp_path):
    rows = [["id", "length_km", "unused"], ["a", 1, "=B2"], ["b", "=B2*2"]]
    table = read_table(workbook(tmp_path / "t.xlsx", data=rows), [ID, LENGTH])
    with pytest.raises(InputError, match=r"row 3, length_km: .* Open and save the workbook"):
        table.numbers(LENGTH, default=0.0)
