import { counted } from '../../common/words';
import { titleOf } from './wording';
import { urgencyOf } from './issues';
import { type Markup, markup } from './markup';
import { sumOf } from './groups';
import type { CheckTally, Report, ReportIssue, ReportSeverity } from './types';

interface TestCase {
  readonly name: string;
  readonly outcome: 'passed' | 'failed' | 'skipped';
  readonly issues: readonly ReportIssue[];
  readonly tally?: CheckTally;
}

/** Whether an issue is one that fails a build. */
export function failsOn(least: ReportSeverity, { open, severity }: ReportIssue): boolean {
  return open && urgencyOf(severity) >= urgencyOf(least);
}

/** A suite for each table and a test for each rule, which fails while it has an open issue of at least `failOn`. */
export function junitReport(report: Report, failOn: ReportSeverity): string {
  const suites = report.tables.map(({ table }) => ({ table, cases: casesOf(report, table, failOn) }));
  const counts = (cases: readonly TestCase[]): Markup => {
    const having = (outcome: TestCase['outcome']): number => sumOf(cases, (each) => Number(each.outcome === outcome));
    return markup`tests="${cases.length}" failures="${having('failed')}" errors="0" skipped="${having('skipped')}" time="0"`;
  };
  const suiteXml = suites.map(
    ({
      table,
      cases,
    }) => markup`  <testsuite name="${table}" ${counts(cases)} timestamp="${report.madeAt.slice(0, 19)}">
${cases.map((each) => caseXml(`${report.name}.${table}`, each, failOn))}  </testsuite>\n`,
  );
  return markup`<?xml version="1.0" encoding="UTF-8"?>
<testsuites name="${report.name}" ${counts(suites.flatMap(({ cases }) => cases))}>
${suiteXml}</testsuites>\n`.source;
}

function casesOf({ checks, issues }: Report, table: string, failOn: ReportSeverity): TestCase[] {
  const nameOf = (issue: ReportIssue): string => issue.rule ?? titleOf(issue);
  const ownIssues = issues.filter((issue) => issue.table === table);
  const tallies = checks.filter((check) => check.table === table);
  const names = new Set([...tallies.map(({ rule }) => rule), ...ownIssues.map(nameOf)]);
  if (names.size === 0) return [{ name: 'No results in the period', outcome: 'skipped', issues: [] }];
  return [...names].map((name) => {
    const found = ownIssues.filter((issue) => nameOf(issue) === name);
    const tally = tallies.find(({ rule }) => rule === name);
    const otherwise = tally?.runs === 0 && found.length === 0 ? 'skipped' : 'passed';
    return {
      name,
      tally,
      issues: found,
      outcome: found.some((issue) => failsOn(failOn, issue)) ? 'failed' : otherwise,
    };
  });
}

function caseXml(classname: string, { name, outcome, issues, tally }: TestCase, failOn: ReportSeverity): Markup {
  const start = markup`    <testcase classname="${classname}" name="${name}" time="0"`;
  if (outcome === 'skipped') return markup`${start}><skipped/></testcase>\n`;
  if (issues.length === 0) return markup`${start}/>\n`;
  const lines = [
    ...(tally ? [`Failed in ${tally.failures} of ${counted(tally.runs, 'run')}.`] : []),
    ...issues.flatMap((issue) => [
      `${titleOf(issue)} (${issue.severity}, ${issue.open ? 'open' : 'resolved'})`,
      [issue.latest.file, issue.latest.message].filter((part) => part !== undefined).join(': '),
      ...(issue.advice ? [issue.advice.text, ...issue.advice.commands] : []),
    ]),
  ].map((line) => markup`${line}\n`);
  const failing = issues.find((issue) => failsOn(failOn, issue));
  const detail = failing
    ? markup`<failure type="${failing.severity}" message="${failing.latest.message}">${lines}</failure>`
    : markup`<system-out>${lines}</system-out>`;
  return markup`${start}>\n      ${detail}\n    </testcase>\n`;
}
