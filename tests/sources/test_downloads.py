import hashlib
from concurrent.futures import ThreadPoolExecutor
from datetime import UTC, datetime

import pytest
from support.loopback import Fault, cut, stall, status, web_page
from support.simulated_geo import gene_info, packed, platform_soft, simulated_gds2771

from omegadiff._errors import OmegadiffError
from omegadiff._settings.locations import Mirrors
from omegadiff._sources.download import transfer
from omegadiff._sources.geo.addresses import Ncbi

NAME, CONTENT = (
    "GDS2771.soft.gz",
    simulated_gds2771(rows=100, pathway_genes=12, sizes=(5, 5, 1)).soft,
)
GENE_FILES = {
    "GPL96.annot.gz": packed(platform_soft("GPL96", {"ID": ["200000_s_at"], "Gene symbol": ["A"]})),
    "Homo_sapiens.gene_info.gz": packed(gene_info([("1", "A", "", "")])),
}
pytestmark = pytest.mark.filterwarnings("ignore::omegadiff._errors.OmegadiffWarning")


@pytest.fixture
def path(mirror, monkeypatch):
    monkeypatch.setattr(transfer, "STALL_SECONDS", 0.5)
    return mirror.add_geo(NAME, CONTENT)


def serve_gene_files(mirror):
    return [mirror.add_geo(name, content) for name, content in GENE_FILES.items()]


def assert_fetched(inputs):
    entry = inputs.fetch(geo="GDS2771")["files"][0]
    assert entry["sha256"] == hashlib.sha256(CONTENT).hexdigest()
    assert [name for name in inputs.kept() if name not in GENE_FILES] == [NAME]
    assert (inputs.downloads / NAME).read_bytes() == CONTENT
    return entry


def test_a_download_is_recorded_and_reused_without_a_request(online, mirror, path):
    today = datetime.now(UTC).date().isoformat()
    serve_gene_files(mirror)
    entry = assert_fetched(online)
    assert entry["url"] == f"{mirror.url}/geo/datasets/GDS2nnn/GDS2771/soft/{NAME}"
    assert entry["date"] >= today
    mirror.requests.clear()
    assert assert_fetched(online) == entry
    assert not mirror.requests


@pytest.mark.parametrize(
    "fault",
    [
        status(403),
        status(429),
        status(503),
        web_page(),
        cut(0),
        stall(),
        Fault(body=CONTENT[:500]),
        Fault(body=CONTENT[:300] + bytes(100) + CONTENT[400:]),
        Fault(sent=500, length_error=None),
        Fault(length_error=-100),
    ],
)
def test_a_passing_fault_is_retried(online, mirror, path, fault):
    mirror.fail(path, fault)
    assert_fetched(online)
    assert len(mirror.asked(path)) > 1


@pytest.mark.parametrize(
    ("fault", "cause", "requests"),
    [
        (status(404), "no public record GDS2771: it is mistyped, or still private", 1),
        (status(429), "429", 5),
        (status(503), "503", 5),
        (cut(0), "cut short", 5),
        (stall(), "stalled", 5),
        (web_page(), "a web page came in place of the file", 2),
        (Fault(body=b"^DATASET = GDS1\n!dataset_title = x\n"), "not GEO's record GDS2771", 1),
    ],
)
def test_a_lasting_fault_leaves_nothing_and_the_next_run_recovers(
    online, mirror, path, fault, cause, requests
):
    mirror.fail(path, *[fault] * 20)
    with pytest.raises(OmegadiffError, match=cause):
        online.fetch(geo="GDS2771")
    assert (online.kept(), len(mirror.asked(path))) == ([], requests)
    mirror.fail(path)
    assert_fetched(online)


def test_a_transfer_that_keeps_breaking_is_resumed_to_its_end(online, mirror, path):
    mirror.fail(path, stall(100), *[cut(100)] * 7)
    assert_fetched(online)
    assert [r.range for r in mirror.asked(path)] == [None, *(f"bytes={n}00-" for n in range(1, 9))]


def test_a_server_that_cannot_resume(online, mirror, path):
    mirror.resumes = False
    mirror.fail(path, *[cut(100)] * 20)
    with pytest.raises(OmegadiffError, match="cut short"):
        online.fetch(geo="GDS2771")
    assert online.kept() == []
    mirror.fail(path, cut(100))
    assert_fetched(online)


@pytest.mark.parametrize("start", [CONTENT[:400], CONTENT[:20] + bytes(380), CONTENT])
def test_what_a_killed_run_left_is_continued_or_replaced(online, mirror, path, start):
    online.downloads.mkdir()
    (online.downloads / f".{NAME}.part").write_bytes(start)
    assert_fetched(online)
    assert mirror.asked(path)[0].range == f"bytes={len(start)}-"


@pytest.mark.parametrize("fault", [Fault(length_error=100), Fault(drip=0.1)])
def test_a_wrong_length_or_a_slow_link_needs_no_retry(online, mirror, path, fault):
    mirror.fail(path, fault)
    assert_fetched(online)
    assert len(mirror.asked(path)) == 1


def test_waits_double_and_follow_the_server(online, mirror, path, monkeypatch):
    waits = []
    monkeypatch.setattr(transfer, "FIRST_WAIT", 0.5)
    monkeypatch.setattr("time.sleep", waits.append)
    mirror.fail(path, status(503), status(503), status(429, 7), status(429, 9999))
    assert_fetched(online)
    assert [wait for wait in waits if wait] == [0.5, 1, 7, 60]


def test_a_file_over_the_limit_is_refused(online, path, monkeypatch):
    monkeypatch.setattr(transfer, "MOST_BYTES", 100)
    with pytest.raises(OmegadiffError, match="over the limit of 100 bytes"):
        online.fetch(geo="GDS2771")


def test_offline_a_file_can_be_supplied_by_hand(offline):
    with pytest.raises(OmegadiffError, match="offline") as raised:
        offline.fetch(geo="GDS2771")
    assert f"{offline.mirrors['geo']}/datasets/GDS2nnn/GDS2771/soft/{NAME}" in str(raised.value)
    assert str(raised.value).endswith(str(offline.downloads / NAME))
    (offline.downloads / NAME).write_bytes(CONTENT[:-20])
    with pytest.raises(OmegadiffError, match=r"cut short.*Replace it"):
        offline.fetch(geo="GDS2771")
    (offline.downloads / NAME).write_bytes(CONTENT)
    assert assert_fetched(offline)["url"] is None


def test_a_kept_file_that_was_damaged_is_fetched_again(online, path):
    assert_fetched(online)
    (online.downloads / NAME).write_bytes(CONTENT[:-20])
    assert_fetched(online)


def test_a_proxy_is_used(offline, mirror, path, monkeypatch):
    for name in ("no_proxy", "NO_PROXY"):
        monkeypatch.delenv(name, raising=False)
    monkeypatch.setenv("http_proxy", mirror.url)
    offline.mirrors["geo"] += "/geo"
    assert_fetched(offline)
    assert mirror.requests[0].path == offline.mirrors["geo"] + path.removeprefix("/geo")


def test_a_password_is_not_recorded(online, mirror, path):
    online.mirrors = {"geo": mirror.mirrors["geo"].replace("//", "//me:word@")}
    assert assert_fetched(online)["url"] == mirror.url + path


def test_jobs_side_by_side_download_once(online, mirror, path):
    mirror.fail(path, Fault(drip=0.01))
    with ThreadPoolExecutor(3) as pool:
        manifests = list(pool.map(lambda _: online.fetch(geo="GDS2771"), range(3)))
    assert manifests == manifests[:1] * 3
    assert len(mirror.asked(path)) == 1


def addresses(ncbi):
    remotes = [ncbi.matrix("GSE12", "GPL96"), ncbi.annotation("GPL6244")]
    remotes += [ncbi.platform_record("GPL96"), ncbi.counts("GSE1234", "c.gz")]
    return [remote.url for remote in remotes + ncbi.gene_names("human", counts=True)]


def test_ncbis_addresses():
    ftp, www = "https://ftp.ncbi.nlm.nih.gov", "https://www.ncbi.nlm.nih.gov/geo"
    assert addresses(Ncbi(Mirrors().geo)) == [
        f"{ftp}/geo/series/GSEnnn/GSE12/matrix/GSE12-GPL96_series_matrix.txt.gz",
        f"{ftp}/geo/platforms/GPL6nnn/GPL6244/annot/GPL6244.annot.gz",
        f"{www}/query/acc.cgi?targ=self&acc=GPL96&form=text&view=full",
        f"{www}/download/?type=rnaseq_counts&acc=GSE1234&format=file&file=c.gz",
        f"{ftp}/gene/DATA/GENE_INFO/Mammalia/Homo_sapiens.gene_info.gz",
        f"{www}/download/?format=file&type=rnaseq_counts&file=Human.GRCh38.p13.annot.tsv.gz",
    ]


@pytest.mark.parametrize("base", ["http://geo", "http://geo/geo", "http://geo/a/b"])
def test_a_mirror_stands_in_for_all_of_ncbi(base):
    assert all(url.startswith("http://geo/") for url in addresses(Ncbi(base)))
