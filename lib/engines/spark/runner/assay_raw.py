"""The actions on the bytes of a raw file: see protocol.ts. Each streams, so the size of the file does not matter."""

import hashlib
import io
import re
import shutil
import uuid
import zlib
from collections import deque
from collections.abc import Callable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import contextmanager
from functools import cache
from itertools import chain
from typing import Any

from pyspark.sql import SparkSession

Json = dict[str, Any]

MIB = 1024 * 1024
CHUNK_BYTES = 8 * MIB
# One connection to S3 is several times slower than hashing.
CONNECTIONS = 10
# S3 takes 10,000 parts, so these make at most 1.2 TiB. A copy chooses larger ones by itself.
PART_BYTES = 128 * MIB
GZIP_WINDOW = 16 + zlib.MAX_WBITS
IN_PARQUET_READER = re.compile(r"\.parquet\.\S*Reader")
FAULT_OF_THE_MACHINE = re.compile(r"amazon|\.s3a\.|\.http\.|\.net\.|Timeout|Interrupt|Memory|FileNotFound|No space")


def sha256(request: Json) -> Json:
    digest = hashlib.sha256()
    for chunk in chunks_of(request["source"]):
        digest.update(chunk)
    return {"sha256": digest.hexdigest()}


def copy(request: Json) -> Json:
    source, path = request["source"], new_path(request)
    # Copying an object's tags would need the right to read them.
    extra = {"TaggingDirective": "REPLACE", **etag_of(source, "CopySourceIfMatch")}
    s3().copy(version_of(source), **object_at(path), ExtraArgs=extra, Config=transfer())
    return {"path": path}


def gunzip(request: Json) -> Json:
    path = new_path(request)
    stream = ChunkStream(inflated(chunks_of(request["source"]), request["freeBytes"], request["ratio"]))
    try:
        if is_s3(path):
            s3().upload_fileobj(io.BufferedReader(stream), **object_at(path), Config=transfer())
        else:
            with open(path, "wb") as file:
                shutil.copyfileobj(stream, file, MIB)
    except EOFError:
        return {"fault": "cut", "detail": ""}
    except zlib.error as error:
        return {"fault": "damaged", "detail": str(error).partition(": ")[2]}
    except OverflowError:
        return {"fault": "expands", "detail": ""}
    return {"path": path, "size": stream.size, "lastByte": stream.last_byte}


RAW_ACTIONS: dict[str, Callable[[Json], Json]] = {"sha256": sha256, "copy": copy, "gunzip": gunzip}


@contextmanager
def fixed_splits(spark: SparkSession, request: Json) -> Iterator[None]:
    """Applies the `splitBytes` of a request's views. Spark would otherwise split by its number of cores."""
    sizes = [view["splitBytes"] for view in request.get("views", []) if "splitBytes" in view]
    wanted = {"maxPartitionBytes": min(sizes), "minPartitionNum": 1, "maxPartitionNum": 2**31 - 1} if sizes else {}
    before = {name: spark.conf.get(f"spark.sql.files.{name}", None) for name in wanted}
    for name, value in wanted.items():
        spark.conf.set(f"spark.sql.files.{name}", str(value))
    try:
        yield
    finally:
        for name, old in before.items():
            if old is None:
                spark.conf.unset(f"spark.sql.files.{name}")
            else:
                spark.conf.set(f"spark.sql.files.{name}", old)


def damage_words(request: Json, error: Exception) -> str | None:
    """The answer to a request that failed on the content of a view that `mayBeDamaged`."""
    causes = re.findall(r"^(?:: |Caused by: )(.*)", str(error), re.MULTILINE)
    is_suspect = any(view.get("mayBeDamaged") for view in request.get("views", []))
    if not (is_suspect and causes and IN_PARQUET_READER.search(str(error))):
        return None
    # A message can name the file, and its bucket may be called anything.
    words = re.sub(r"\w+:/\S+", "", " ".join(causes))
    return None if FAULT_OF_THE_MACHINE.search(words) else f"Execution Error: {causes[-1][:1000]}"


def inflated(chunks: Iterator[bytes], free_bytes: int, ratio: int) -> Iterator[bytes]:
    """Reads gzip as Node.js does: members follow each other, and a zero byte after one ends the stream."""
    inflater = zlib.decompressobj(GZIP_WINDOW)
    taken = given = 0
    pieces = (chunk[at : at + MIB] for chunk in chunks for at in range(0, len(chunk), MIB))
    # The empty piece draws out what zlib still holds.
    for rest in chain(pieces, [b""]):
        taken += len(rest)
        while rest or not inflater.eof:
            if inflater.eof:
                if rest[0] == 0:
                    return
                inflater = zlib.decompressobj(GZIP_WINDOW)
            output = inflater.decompress(rest, MIB)
            rest = inflater.unused_data if inflater.eof else inflater.unconsumed_tail
            given += len(output)
            if given > max(free_bytes, ratio * (taken - len(rest))):
                raise OverflowError
            if output:
                yield output
            elif not rest:
                break
    if not inflater.eof:
        raise EOFError


class ChunkStream(io.RawIOBase):
    def __init__(self, chunks: Iterator[bytes]) -> None:
        self.chunks = chunks
        self.rest = memoryview(b"")
        self.size = 0
        self.last_byte: int | None = None

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        self.rest = self.rest or memoryview(next(self.chunks, b""))
        count = min(len(buffer), len(self.rest))
        if count > 0:
            buffer[:count], self.last_byte, self.rest = self.rest[:count], self.rest[count - 1], self.rest[count:]
        self.size += count
        return count


def chunks_of(source: Json) -> Iterator[bytes]:
    if not is_s3(source["location"]):
        with open(source["location"], "rb") as file:
            yield from iter(lambda: file.read(CHUNK_BYTES), b"")
        return
    client, exact = s3(), {**version_of(source), **etag_of(source, "IfMatch")}

    def fetch(start: int) -> bytes:
        return bytes(client.get_object(**exact, Range=f"bytes={start}-{start + CHUNK_BYTES - 1}")["Body"].read())

    ahead: deque[Future[bytes]] = deque()
    with ThreadPoolExecutor(CONNECTIONS) as pool:
        for start in range(0, client.head_object(**exact)["ContentLength"], CHUNK_BYTES):
            ahead.append(pool.submit(fetch, start))
            if len(ahead) > CONNECTIONS:
                yield ahead.popleft().result()
        yield from (future.result() for future in ahead)


def new_path(request: Json) -> str:
    """A new name each time, so that no second run can touch the file that the first one's answer names."""
    return f"{request['parent']}/raw-{uuid.uuid4().hex}"


def is_s3(location: str) -> bool:
    return location.startswith("s3://")


def object_at(uri: str) -> Json:
    bucket, _, key = uri.removeprefix("s3://").partition("/")
    return {"Bucket": bucket, "Key": key}


def version_of(source: Json) -> Json:
    return {**object_at(source["location"]), **({"VersionId": source["versionId"]} if "versionId" in source else {})}


def etag_of(source: Json, parameter: str) -> Json:
    return {parameter: f'"{source["etag"]}"'} if "etag" in source else {}


@cache
def s3() -> Any:
    # Glue has boto3, and a laptop need not.
    import boto3

    return boto3.client("s3")


def transfer() -> Any:
    import boto3

    return boto3.s3.transfer.TransferConfig(multipart_threshold=PART_BYTES, multipart_chunksize=PART_BYTES)
