"""A data frame is read whatever else R saved beside it."""

import struct

import pandas as pd
import pyarrow as pa
import pytest
from needs import run_r

from surveycells import InputError, InputWarning
from surveycells.extracts.readers.opening import open_extract
from surveycells.keys.file_options import FileOptions

pytestmark = pytest.mark.xdist_group("workspaces")


@pytest.fixture(scope="module")
def files(tmp_path_factory):
    folder = tmp_path_factory.mktemp("workspaces")
    run_r(
        r"""a_raw <- as.raw(0:255); a_complex <- 1i; a_long <- 1:1e9; a_call <- quote(f(x, , y = 2)); a_sum <- sum
        a_compiled <- compiler::cmpfun(function(x, ...) { for (i in x) if (i) function(z) z; switch(x, a = 1) })
        a_library <- list(lm, glm, base::mapply, `if`, asNamespace("stats"), as.environment("package:stats"), baseenv())
        a_env <- new.env(); a_env$self <- a_env; delayedAssign("later", stop(), assign.env = a_env)
        setClass("P", representation(x = "numeric")); a_s4 <- new("P", x = 1); a_pointer <- new("externalptr")
        a_fit <- lm(dist ~ speed, cars); a_rc <- setRefClass("R", fields = list(x = "numeric"))$new(x = 1)
        for (i in 1:1500) assign(paste0("b", i), i)
        z <- data.frame(id = 1:3, y = c(0.5, NA, -1e-3), s = c("Zo\u00eb \\?\"", "", NA), ok = c(TRUE, NA, FALSE),
          sorted = sort(c(3, 1, 2)), text = as.character(c(1e5, 0.25, 123456)), bytes = as.raw(1:3), wave = 1i)
        save(list = ls(), file = "all.RData"); save(list = setdiff(ls(), "a_long"), file = "v2.RData", version = 2)
        save(list = ls(), file = "text.RData", ascii = TRUE); saveRDS(z, "hex.rds", ascii = NA)
        writeBin(serialize(z, NULL, xdr = FALSE), "native.rds"); save(a_raw, file = "none.RData")""",
        folder,
    )
    return folder


def read(path, *columns):
    return pd.concat(open_extract(path, FileOptions(), dict.fromkeys(columns, False)).batches())


@pytest.mark.parametrize("name", ["all.RData", "v2.RData", "text.RData", "hex.rds", "native.rds"])
def test_the_frame_is_read(files, name):
    expected = {
        "id": [1, 2, 3],
        "y": [0.5, None, -0.001],
        "s": ['Zoë \\?"', None, None],
        "ok": [1, None, 0],
        "sorted": [1, 2, 3],
        "text": ["1e+05", "0.25", "123456"],
    }
    found = read(files / name, *expected)
    assert found.astype(object).where(found.notna(), None).to_dict("list") == expected


def test_refusals_give_the_true_reason(files):
    for column in ("bytes", "wave"):
        with pytest.raises(InputError, match=rf"hex.rds, column {column}: .* raw, complex"):
            read(files / "hex.rds", column)
    with pytest.raises(InputError, match="holds no data frame"):
        read(files / "none.RData", "id")


@pytest.fixture(scope="module")
def odd(tmp_path_factory):
    folder = tmp_path_factory.mktemp("odd")
    run_r(
        r"""set.seed(1)
        x <- c(1234567890123456 + 0:3, 2^53, 123456789012345678, 1e15, 1234567890000000, 1/3, 0.1 + 0.2, -0, -Inf,
          1e-4, 1e-300, 123456789012345.6, signif(rnorm(300) * 10^runif(300, -8, 20), sample(15, 300, TRUE)))
        saveRDS(data.frame(id = as.character(x)), "ids.rds", compress = FALSE); writeLines(as.character(x), "ids.txt")
        town <- c(rawToChar(as.raw(c(0xa3, 0xf3, 0x64, 0x9f))), "Opole")
        towns <- data.frame(text = town, level = structure(1:2, levels = town, class = "factor"))
        for (version in 2:3) saveRDS(towns, paste0("towns", version, ".rds"), version = version, compress = FALSE)
        d <- data.frame(code = unclass(factor(c(10, 20, 20))), sex = unclass(factor(c("M", "F", "M"))))
        d$answer <- structure(c("01", "97", "99"), na_range = c("97", "99"))
        saveRDS(d, "d.rds", compress = FALSE); suppressWarnings(save(d, file = "v1.RData", version = 1))
        saveRDS(data.frame(id = 1:3), "sequence.rds", compress = FALSE); saveRDS(data.frame(id = 1:2e9), "long.rds")""",
        folder,
    )
    return folder


def test_numbers_made_text_are_as_r_reads_them(odd):
    assert b"deferred_string" in (odd / "ids.rds").read_bytes()
    found = read(odd / "ids.rds", "id").id.tolist()
    assert found[:2] == ["1234567890123456", "1234567890123457"]
    assert found == (odd / "ids.txt").read_text().split()


def with_header(odd, encoding):
    """As R writes it on a machine with that encoding."""
    content = (odd / "towns3.rds").read_bytes()
    rest = content[18 + int.from_bytes(content[14:18]) :]
    rest = rest.replace(b"\0\0\x80\x09\0\0\0\x04", b"\0\0\0\x09\0\0\0\x04")
    (odd / "towns.rds").write_bytes(content[:14] + len(encoding).to_bytes(4) + encoding + rest)
    return odd / "towns.rds"


@pytest.mark.parametrize(("encoding", "town"), [(b"CP1250", "Łódź"), (b"CP1251", "Јуdџ"), (b"ISO-8859-1", "£ódŸ")])
def test_text_is_in_the_encoding_of_the_header(odd, encoding, town):
    assert read(with_header(odd, encoding), "text", "level").iloc[0].tolist() == [town, town]


@pytest.mark.advice("encoding")
@pytest.mark.parametrize("column", ["text", "level"])
@pytest.mark.parametrize("encoding", [None, b"ANSI_X3.4-1968", b"unknown", b"hex"])
def test_an_encoding_that_the_file_does_not_name_is_a_doubt(odd, encoding, column):
    path = with_header(odd, encoding) if encoding else odd / "towns2.rds"
    with pytest.warns(InputWarning, match=f"column {column} .*£ódŸ.*`encoding`"):
        read(path, column)
    assert next(open_extract(path, FileOptions(encoding="cp1250"), {column: False}).batches()).iloc[0, 0] == "Łódź"


def test_an_unclassed_factor_holds_its_codes(odd):
    assert read(odd / "d.rds", "code", "sex").to_dict("list") == {"code": [1, 2, 2], "sex": [2, 1, 2]}
    assert open_extract(odd / "d.rds", FileOptions(), {"sex": False}).aliases["sex"] == {"f": ["1"], "m": ["2"]}


def test_a_missing_range_of_text(odd):
    assert read(odd / "d.rds", "answer").answer.isna().tolist() == [False, True, True]


def test_zstd_is_read_and_a_cut_one_is_refused(odd):
    packed = pa.compress((odd / "d.rds").read_bytes(), "zstd", asbytes=True)
    (odd / "zstd.rds").write_bytes(packed)
    assert read(odd / "zstd.rds", "code").code.tolist() == [1, 2, 2]
    (odd / "zstd.rds").write_bytes(packed[:-9])
    with pytest.raises(InputError, match="damaged or cut short"):
        read(odd / "zstd.rds", "code")


def test_version_1_is_refused_as_that(odd):
    with pytest.raises(InputError, match="version 1 of R's format"):
        read(odd / "v1.RData", "code")


@pytest.mark.parametrize("state", [(3, 1e300, 1), (3, 1, float("inf")), (3, 1, 7)])
def test_a_damaged_sequence(odd, state):
    content = (odd / "sequence.rds").read_bytes().replace(struct.pack(">3d", 3, 1, 1), struct.pack(">3d", *state))
    (odd / "damaged.rds").write_bytes(content)
    with pytest.raises(InputError, match="not one that R writes"):
        read(odd / "damaged.rds", "id")


def test_a_few_bytes_that_stand_for_billions_of_rows(odd):
    with pytest.raises(InputError, match="claims 2,000,000,000 rows"):
        read(odd / "long.rds", "id")


@pytest.mark.slow
def test_the_advice_for_a_saved_design_works(tmp_path):
    """R runs the code that the message gives."""
    designs = """suppressMessages(library(survey))
        d <- data.frame(s = c(1, 1, 2, 2), w = c(1, 2, 3, 4), y = c(1, 3, 5, 7))
        plain <- svydesign(~1, strata = ~s, weights = ~w, data = d)
        designs <- list(plain = plain, replicated = as.svrepdesign(plain))
        """
    run_r(designs + 'for (n in names(designs)) saveRDS(designs[[n]], paste0(n, ".rds"))', tmp_path, ["survey"])
    for name in ("plain", "replicated"):
        with pytest.raises(InputError, match="holds a design of R survey") as raised:
            read(tmp_path / f"{name}.rds", "y")
        designs += f'design <- designs${name}; saveRDS({str(raised.value).split("`")[1]}, "{name}.rds")\n'
    run_r(designs, tmp_path)
    for name in ("plain", "replicated"):
        assert read(tmp_path / f"{name}.rds", "y", "design_weight").T.to_numpy().tolist() == [
            [1, 3, 5, 7],
            [1, 2, 3, 4],
        ]
    assert read(tmp_path / "replicated.rds", "replicate.1").iloc[:, 0].tolist() == [0, 4, 3, 4]
