export type JsonValue = string | number | boolean | null | JsonValue[] | { [key: string]: JsonValue };

/** A row of a query's result. 64-bit integers, decimals, dates and timestamps are strings. */
export type Row = Readonly<Record<string, JsonValue>>;
