"""The runner's side of mailbox.ts, in a folder or in S3."""

from pathlib import Path
from typing import Protocol

END = "end"
GIVEN_UP_SECONDS = 10


class Mailbox(Protocol):
    pause_seconds: float

    def requests(self) -> list[str]: ...

    def read(self, name: str) -> str | None:
        """A request, unless another run has taken it away."""

    def remove(self, name: str) -> None: ...

    def is_answered(self, name: str) -> bool: ...

    def answer(self, name: str, text: str) -> None:
        """The first answer stands, so that two runs of one job cannot tell a step different things."""


class FolderMailbox:
    pause_seconds = 0.005

    def __init__(self, folder: str) -> None:
        self.asked = Path(folder, "requests")
        self.answers = Path(folder, "answers")
        self.answers.mkdir(exist_ok=True)

    def requests(self) -> list[str]:
        return [path.name for path in self.asked.iterdir() if not path.name.startswith(".")]

    def read(self, name: str) -> str | None:
        return (self.asked / name).read_text(encoding="utf-8")

    def remove(self, name: str) -> None:
        (self.asked / name).unlink()

    def is_answered(self, name: str) -> bool:
        return (self.answers / name).exists()

    def answer(self, name: str, text: str) -> None:
        draft = self.answers / f".{name}"
        draft.write_text(text, encoding="utf-8")
        draft.rename(self.answers / name)


class S3Mailbox:
    pause_seconds = 0.25

    def __init__(self, uri: str) -> None:
        # Glue has boto3, and a laptop need not.
        import boto3

        self.bucket, _, self.prefix = uri.removeprefix("s3://").partition("/")
        self.s3 = boto3.client("s3")
        # The boto3 of some Glue versions has no IfNoneMatch parameter.
        self.s3.meta.events.register("before-sign.s3.PutObject", only_if_absent)

    def written_at(self, prefix: str) -> dict[str, float]:
        page = self.s3.list_objects_v2(Bucket=self.bucket, Prefix=f"{self.prefix}/{prefix}")
        return {item["Key"].rpartition("/")[2]: item["LastModified"].timestamp() for item in page.get("Contents", [])}

    def requests(self) -> list[str]:
        # A step waits for one answer at a time, so it has given up a much older request. If not, it asks again.
        times = self.written_at("requests/")
        stale = [name for name, at in times.items() if name != END and at < max(times.values()) - GIVEN_UP_SECONDS]
        for name in stale:
            self.remove(name)
        return [name for name in times if name not in stale]

    def read(self, name: str) -> str | None:
        try:
            return str(
                self.s3.get_object(Bucket=self.bucket, Key=f"{self.prefix}/requests/{name}")["Body"].read(), "utf-8"
            )
        except self.s3.exceptions.NoSuchKey:
            return None

    def remove(self, name: str) -> None:
        self.s3.delete_object(Bucket=self.bucket, Key=f"{self.prefix}/requests/{name}")

    def is_answered(self, name: str) -> bool:
        return bool(self.written_at(f"answers/{name}"))

    def answer(self, name: str, text: str) -> None:
        try:
            self.s3.put_object(Bucket=self.bucket, Key=f"{self.prefix}/answers/{name}", Body=text.encode())
        except self.s3.exceptions.ClientError:
            if not self.is_answered(name):
                raise


class Headed(Protocol):
    headers: dict[str, str]


def only_if_absent(request: Headed, **_event: object) -> None:
    if "If-None-Match" not in request.headers:
        request.headers["If-None-Match"] = "*"


def open_mailbox(location: str) -> Mailbox:
    return S3Mailbox(location) if location.startswith("s3://") else FolderMailbox(location)
