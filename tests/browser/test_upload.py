"""Lesson 11's upload button and download link, in real JupyterLab."""

import numpy as np
import pandas as pd
import pytest

import robustedu as ru

PRICES = 100 * np.exp(ru.datasets.five_classes().iloc[-61:].cumsum())


@pytest.fixture(scope="module")
def notebook(lab, browser):
    with lab.open(browser, "11_your_own_data.ipynb") as notebook:
        notebook.run_all()
        yield notebook


@pytest.fixture
def bench(notebook):
    page = notebook.page
    return page.locator(".jp-OutputArea-output", has=page.locator(".widget-upload"))


def upload(bench, folder, files):
    for name, text in files.items():
        (folder / name).write_text(text, encoding="utf-8")
    with bench.page.expect_file_chooser() as chooser:
        bench.get_by_role("button", name="Upload files").click()
    chooser.value.set_files([folder / name for name in files])


def wait_to_read(bench, words):
    bench.get_by_role("status").filter(has_text=words).wait_for()


def test_a_wide_file_with_a_gap_and_awkward_names_comes_back_as_csv(notebook, bench, tmp_path):
    prices = PRICES.set_axis(["<b>$x$</b>", "_hidden", "=1+1", "-é", "bonds"], axis=1)
    prices.iloc[10, 0] = np.nan
    upload(bench, tmp_path, {"mine.csv": prices.to_csv(sep=";", decimal=",")})
    wait_to_read(bench, "on 2 of the 60 dates")
    assert "<b>$x$</b>" in bench.get_by_role("alert").inner_text()
    assert bench.locator("b, mjx-container, a[download]").count() == 0

    bench.get_by_label("If there are gaps").select_option(label="keep the complete dates")
    wait_to_read(bench, "58 returns of 5 assets")
    with notebook.page.expect_download() as download:
        bench.get_by_role("link", name="Download").click()
    assert download.value.suggested_filename == "robust_portfolio.csv"
    saved = pd.read_csv(download.value.path())
    assert saved.asset.tolist() == ["<b>$x$</b>", "_hidden", "'=1+1", "'-é", "bonds"]
    expected = ru.max_utility(ru.bootstrap(np.log(prices).diff().dropna()).intervals(), 2)
    assert saved.weight.tolist() == pytest.approx(expected.weights.tolist(), abs=1e-6)
    assert notebook.evaluate("bench.returns.shape") == "(58, 5)"
    assert notebook.faults() == []


def test_several_files_of_one_asset_each(notebook, bench, tmp_path):
    files = {
        f"{name}.csv": PRICES[name].rename("Adj Close").to_csv() for name in PRICES.columns[:2]
    }
    upload(bench, tmp_path, files)
    wait_to_read(bench, "60 returns of 2 assets")
    assert notebook.evaluate("list(bench.returns)") == "['large_growth', 'large_value']"


def test_a_question_is_answered_from_the_menu(notebook, bench, tmp_path):
    text = "date,fund\n2024-01-31,0.5\n2024-02-29,-0.2\n2024-03-31,0.4"
    upload(bench, tmp_path, {"unclear.csv": text})
    wait_to_read(bench, "kind=")
    bench.get_by_label("Kind of numbers").select_option(label="percent (1 is 1%)")
    wait_to_read(bench, "3 returns of 1 asset")
    first = float(notebook.evaluate("float(bench.returns.iloc[0, 0])"))
    assert first == pytest.approx(np.log(1.005))

    upload(bench, tmp_path, {"next.csv": PRICES.to_csv()})
    wait_to_read(bench, "60 returns of 5 assets")
    assert bench.get_by_label("Kind of numbers").input_value() == "work it out"


def test_a_corrected_file_of_the_same_name_is_read_afresh(bench, tmp_path):
    for months in 30, 40:
        upload(bench, tmp_path, {"again.csv": PRICES.iloc[: months + 1].to_csv()})
        wait_to_read(bench, f"{months} returns of 5 assets")
        assert "again.csv" in bench.locator("details").inner_text()
