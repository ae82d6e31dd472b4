"""The functions of text that Spark SQL lacks. Only the few settings and rules that need one pay for Python."""

from pyspark.sql import SparkSession
from pyspark.sql import types as T


def register_functions(spark: SparkSession) -> None:
    # They are defined in here so that they reach the executors by value, with no module to find there.
    import json
    import unicodedata

    def nfc(text: str | None) -> str | None:
        return None if text is None else unicodedata.normalize("NFC", text)

    def is_json(text: str | None) -> bool | None:
        if text is None:
            return None
        try:
            # `int` refuses NaN and Infinity, and encoding refuses half of a surrogate pair.
            value = json.loads(text, parse_constant=int, parse_int=str, parse_float=str)
            json.dumps(value, ensure_ascii=False).encode()
        except (ValueError, RecursionError):
            return False
        return True

    def json_member(text: str | None, key: str) -> str | None:
        """The text of a member of an object that has no white space, with every digit of its numbers."""
        decoder = json.JSONDecoder(parse_int=str)
        end = 0
        while text is not None and text[end + 1 : end + 2] == '"':
            name, colon = decoder.raw_decode(text, end + 1)
            end = decoder.raw_decode(text, colon + 1)[1]
            if name == key:
                return text[colon + 1 : end]
        return None

    spark.udf.register("assay_nfc", nfc, T.StringType())
    spark.udf.register("assay_is_json", is_json, T.BooleanType())
    spark.udf.register("assay_json_member", json_member, T.StringType())
