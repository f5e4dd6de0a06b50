import io
import os
import tarfile


def pack(random, mode="w", **settings):
    packed = io.BytesIO()
    with tarfile.open(fileobj=packed, mode=mode, **settings) as archive:
        for folder in ["docs", "r\u00e9sum\u00e9s", "deep/" * 22 + "down"]:
            content = random.randbytes(random.randint(1, 1500))
            entry = tarfile.TarInfo(f"{folder}/part{random.randint(1, 999)}.bin")
            entry.size, entry.mtime, entry.uname = len(content), random.randint(10**9, 17 * 10**8), "deploy"
            archive.addfile(entry, io.BytesIO(content))
        link = tarfile.TarInfo("latest")
        link.type, link.linkname = tarfile.SYMTYPE, archive.getnames()[0]
        archive.addfile(link)
    return io.BytesIO(packed.getvalue())


def read_latest(random):
    with tarfile.open(fileobj=pack(random, format=tarfile.GNU_FORMAT)) as archive:
        return archive.extractfile("latest").read(), sum(entry.size for entry in archive.getmembers())


def stream(random):
    with tarfile.open(fileobj=pack(random, "w|gz"), mode="r|*") as archive:
        return {entry.name: len(archive.extractfile(entry).read()) for entry in archive if entry.isfile()}


def append(random):
    with tarfile.open(fileobj=pack(random, format=tarfile.USTAR_FORMAT), mode="a") as archive:
        archive.addfile(archive.getmember("latest").replace(name=f"release{random.randint(1, 99)}"))


def unpack(random):
    with tarfile.open(fileobj=pack(random, pax_headers={"comment": "nightly"}), mode="r:") as archive:
        archive.extractall(os.environ["DATA"], [entry for entry in archive if entry.isfile()], filter="data")


SCENARIOS = [read_latest, stream, append, unpack]
