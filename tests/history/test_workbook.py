"""Workbooks, as openpyxl, XlsxWriter and a spreadsheet save them."""

import datetime
import re
import zipfile

import openpyxl
import pytest
import xlsxwriter
from openpyxl.comments import Comment
from openpyxl.styles import Font

from rdtlib import InputError, history

DEMANDS = [["site", "demands", "failures"], ["A", 100, 1], ["B", 250, 4], [None, 50, 0]]
LOG = [["Date", "Hours"], *([datetime.date(2024, 1, d), 30 * d] for d in (2, 9, 20))]


@pytest.fixture
def path(tmp_path):
    return tmp_path / "data.xlsx"


def save(path, rows, change=lambda sheet: None):
    book = openpyxl.Workbook()
    book.active.append(["Read me first"])
    sheet = book.create_sheet("Results")
    for row in rows:
        sheet.append(row)
    change(sheet)
    book.save(path)
    return path


def rewrite(path, pattern, replacement):
    with zipfile.ZipFile(path) as archive:
        parts = {name: archive.read(name).decode() for name in archive.namelist()}
    assert any(re.search(pattern, part) for part in parts.values())
    with zipfile.ZipFile(path, "w") as archive:
        for name, part in parts.items():
            archive.writestr(name, re.sub(pattern, replacement, part))


def test_a_table_on_any_sheet_is_found(path):
    found = history.demands(save(path, [["Valves"], [], *DEMANDS]))
    assert (found.units, found.failures) == ((100, 250, 50), (1, 4, 0))
    assert "sheet 'Results'" in found.source and "Sheets not read: 'Sheet'" in found.source


def test_stale_dimensions_are_not_trusted(path):
    rewrite(save(path, DEMANDS), r'<dimension ref="A1:C4" ?/>', '<dimension ref="A1:C2"/>')
    assert history.demands(path).units == (100, 250, 50)


@pytest.mark.parametrize("calculated", [True, False])
def test_formulas_filled_down_past_the_data_are_empty_rows(calculated, path):
    save(path, LOG + [[None, f'=IF(A{n}="","",A{n}*24)'] for n in range(5, 30)])
    if calculated:  # as a spreadsheet stores an empty string
        rewrite(path, r'<c (r="B\d+")><f>[^<]*</f><v ?(/>|></v>)', r'<c \1 t="str"><f>X!A1</f><v/>')
    assert history.failure_log(path).times == (60, 270, 600)


def test_a_footnote_among_the_dates_is_left_out(path):
    found = history.failure_log(save(path, [*LOG, ["Hours as read from the meter"]]))
    assert found.times == (60, 270, 600) and "Left out: row 5, a note" in found.source


def test_formulas_that_were_never_calculated_are_refused(path):
    def write(*values):
        with xlsxwriter.Workbook(path) as book:
            sheet = book.add_worksheet()
            sheet.write_row(0, 0, ["demands", "failures"])
            for row, value in enumerate(values, 1):
                sheet.write(row, 0, 100 * row)
                sheet.write_formula(row, 1, f"=A{row + 1}-100", None, value)

    write(0, 0)
    with pytest.raises(InputError, match=r"row 2, column 'failures'.*Open the file and save it"):
        history.demands(path)
    rewrite(path, ' fullCalcOnLoad="1"', "")  # a spreadsheet drops that once it has calculated
    assert history.demands(path).failures == (0, 0)
    write(0, 100)
    assert history.demands(path).failures == (0, 100)
    with pytest.raises(InputError, match=r"row 5, column 'Hours'.*never calculated"):
        history.failure_log(save(path, [*LOG, [None, "=2*440"]]))


@pytest.mark.parametrize(
    "formula",
    ["=SUM({0}2:{0}4)", "=SUBTOTAL(9,{0}$2:{0}$4)", "={0}2+{0}3+{0}4", "=STDEV.S({0}2:{0}4)"],
)
def test_a_sum_with_no_label_is_a_total(formula, path):
    with xlsxwriter.Workbook(path) as book:
        sheet = book.add_worksheet()
        for n, row in enumerate(DEMANDS):
            sheet.write_row(n, 0, row)
        sheet.write_formula("B5", formula.format("B"), None, 400)
        sheet.write_formula("C5", formula.format("C"), None, 5)
    found = history.demands(path)
    assert found.units == (100, 250, 50) and "Left out: row 5" in found.source


def test_a_percentage_is_no_count(path):
    def change(sheet):
        sheet["B2"].number_format = "0%"

    with pytest.raises(InputError, match=r"column 'successes'.*'100%'.*not a percentage"):
        history.demands(save(path, [["demands", "successes"], [200, 1]], change))


def test_what_is_hidden_is_read_and_named(path):
    def change(sheet):
        sheet.row_dimensions[3].hidden = sheet.column_dimensions["C"].hidden = True
        sheet.sheet_state = "hidden"

    found = history.demands(save(path, DEMANDS, change))
    assert found.failures == (1, 4, 0)
    assert "Hidden, and read all the same: the sheet, row 3 and 'failures'" in found.source


def test_two_sheets_need_a_choice(path):
    save(path, DEMANDS, lambda sheet: sheet.parent.copy_worksheet(sheet).append(["D", 7, 0]))
    with pytest.raises(InputError, match="'sheet': 'Results Copy'"):
        history.demands(path)
    assert history.demands(path, columns={"sheet": "Results Copy"}).units == (100, 250, 50, 7)


def test_what_only_the_format_says(path):
    def change(sheet):
        sheet["A3"].number_format = '0"+"'
        sheet["A2"].font = Font(strike=True)
        sheet["A2"].comment = Comment("doubtful", "me")

    found = history.lives(save(path, [["Hours"], [100], [300]], change))
    assert found.failed == (True, False)
    assert "Struck through, and read all the same: row 2" in found.source
    assert "comments on cells" in found.source
