/** What a report says. It is plain data: the JSON format is this, and the others are drawn from it. */
import type { FailingSample } from '../../rules/result';
import { type AlertKind, SEVERITIES } from '../../spec/quality';
import type { RowCounts } from '../judgement';
import type { TableEdge } from '../lineage';
import type { Scores } from '../scores';

export const PERIODS = ['daily', 'weekly'] as const;
export type Period = (typeof PERIODS)[number];

export const REPORT_FORMATS = ['html', 'json', 'junit'] as const;
export type ReportFormat = (typeof REPORT_FORMATS)[number];

/** Most urgent first. `low` is for a rule that failed without raising an alert. */
export const REPORT_SEVERITIES = [...SEVERITIES, 'low'] as const;
export type ReportSeverity = (typeof REPORT_SEVERITIES)[number];

export interface Report {
  readonly name: string;
  readonly description?: string;
  readonly environment?: string;
  readonly period: Period;
  /** The zone of its days. */
  readonly timeZone: string;
  /** An ISO instant. What is open, and all counts of stored rows, are as the lake was then. */
  readonly madeAt: string;
  /** What a reader must know about the days that it covers. */
  readonly notes: readonly string[];
  readonly current: Figures;
  /** The day or the week before. */
  readonly previous: Figures;
  /** The last 7 days, or in a weekly report 14, oldest first. */
  readonly days: readonly Figures[];
  /** The open ones first, then by severity. */
  readonly issues: readonly ReportIssue[];
  readonly tables: readonly TableFigures[];
  /** Every rule and file check that has a result in the period. */
  readonly checks: readonly CheckTally[];
  readonly weekly?: WeeklyParts;
}

export interface WeeklyParts {
  /** The last 2 to 6 weeks, oldest first. */
  readonly weeks: readonly Figures[];
  readonly recurring: readonly RecurringIssue[];
  /** The one that recovers most rows first. */
  readonly fixes: readonly Fix[];
  readonly sla: readonly Punctuality[];
  /** Between silver and gold tables. */
  readonly lineage: readonly TableEdge[];
}

/** Whole days, as `yyyy-MM-dd`, both included. */
export interface Days {
  readonly firstDay: string;
  readonly lastDay: string;
}

/** The files that were judged in some days, and how they fared on delivery. */
export interface Figures extends Days {
  readonly scores: Scores;
  readonly files: { readonly delivered: number; readonly rejected: number; readonly halted: number };
  readonly rows: RowCounts;
  /** The rows that replays and retries published. */
  readonly recoveredRows: number;
}

export interface TableFigures {
  /** Such as `silver.orders`. */
  readonly table: string;
  readonly description?: string;
  /** Of the period. */
  readonly scores: Scores;
  /** What a dataset's layers hold. The pass rate is a percentage. */
  readonly stored?: {
    readonly bronzeRows: number;
    readonly silverRows: number;
    readonly quarantineRows: number;
    readonly passRate?: number;
  };
}

export interface CheckTally {
  readonly table: string;
  readonly rule: string;
  /** The batches or builds in which it was not skipped. */
  readonly runs: number;
  /** Those in which it failed or could not be run. */
  readonly failures: number;
}

/** What to do, and the commands that do it. */
export interface Advice {
  readonly text: string;
  readonly commands: readonly string[];
}

/** All that went wrong in one way, with one rule of one table. */
export interface ReportIssue {
  readonly table: string;
  readonly rule?: string;
  /** Absent when it raised no alert. */
  readonly kind?: AlertKind;
  readonly severity: ReportSeverity;
  /** False once its file was sent again, its rows have left quarantine, or its rule passes again. */
  readonly open: boolean;
  /** In how many batches or builds. */
  readonly occurrences: number;
  readonly failedRows?: number;
  readonly checkedRows?: number;
  /** Its rows in quarantine, or those that its halted files hold back. */
  readonly waitingRows: number;
  readonly threshold?: string;
  readonly columns: readonly string[];
  /** The rule's description in the spec. */
  readonly description?: string;
  /** The latest occurrence, or the latest that is still open. */
  readonly latest: {
    readonly at: string;
    readonly file?: string;
    readonly message: string;
    readonly samples: readonly FailingSample[];
  };
  /** The tables downstream that may be wrong or incomplete because of it. */
  readonly reaches: readonly string[];
  /** Present while it is open. */
  readonly advice?: Advice;
}

/** The commonest values in a rule's failing rows. It is empty for a rule that reads a sensitive column. */
export interface BadValues {
  readonly columns: readonly string[];
  /** `samples` when the rows are not in quarantine, so that only the first few of each file are known. */
  readonly source: 'quarantine' | 'samples' | 'sensitive';
  /** Each has a value for each column. */
  readonly commonest: readonly { readonly values: readonly (string | null)[]; readonly rows: number }[];
}

/** A rule that failed this week, and at least twice in two weeks. */
export interface RecurringIssue {
  readonly table: string;
  readonly rule: string;
  readonly occurrences: number;
  readonly failedRows: { readonly thisWeek: number; readonly weekBefore: number };
  /** Files whose names differ only in their digits are one source, with `*` in their place. The worst come first. */
  readonly sources: readonly {
    readonly pattern: string;
    /** How many such files came, and how many of them failed the rule. */
    readonly delivered: number;
    readonly failing: number;
    readonly failedRows: number;
    readonly worstFiles: readonly { readonly file: string; readonly failedRows: number }[];
  }[];
  readonly badValues: BadValues;
}

export interface Fix {
  readonly table: string;
  /** `replay` is for rows whose rules the spec no longer has, or no longer keeps rows out for. */
  readonly kind: 'rule' | 'halted' | 'replay';
  readonly rule?: string;
  /** The halted file. */
  readonly file?: string;
  /** What the rule demands, or why the file was halted. */
  readonly problem: string;
  /** The rows that wait for this fix alone, and that it would publish. */
  readonly recovers: number;
  /** The rows that wait for it alone too, and would lose to one of those with their key. */
  readonly olderVersions: number;
  /** The rows that need another fix as well. */
  readonly alsoNeedOthers: number;
  /** The rows of other datasets that wait only for a parent among those that it recovers. */
  readonly releases: readonly { readonly table: string; readonly rows: number }[];
  readonly badValues?: BadValues;
  readonly advice: Advice;
}

/** How a dataset kept its SLA and its expected deliveries. */
export interface Punctuality {
  readonly table: string;
  readonly slaSeconds: number;
  readonly files: number;
  readonly withinSla: number;
  readonly slowestSeconds?: number;
  /** Present when the dataset has `expected`. */
  readonly deliveries?: { readonly due: number; readonly missed: readonly Deadline[] };
}

/** A deadline that no file met. The times are ISO instants. */
export interface Deadline {
  readonly dueAt: string;
  readonly nextFileAt?: string;
}
