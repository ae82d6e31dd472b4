import { Duration } from 'aws-cdk-lib';
import { Schedule } from 'aws-cdk-lib/aws-events';
import { resourcesOf, templateOf } from './synth';

const rest = { catalog: false, monitor: false, reports: false, dashboard: false } as const;

test('maintenance takes a schedule and a retention, or is left out', () => {
  const maintenance = { schedule: Schedule.rate(Duration.hours(1)), retention: Duration.days(30) };
  const template = templateOf({ ...rest, maintenance });
  template.hasResourceProperties('AWS::Events::Rule', { ScheduleExpression: 'rate(1 hour)' });
  template.hasResourceProperties('AWS::Lambda::Function', {
    Timeout: 900,
    Environment: { Variables: { ASSAY_OPTIONS: '{"retentionMs":2592000000}' } },
  });
  const functions = resourcesOf(templateOf({ ...rest, maintenance: false }), 'AWS::Lambda::Function');
  expect(functions.filter(({ id }) => id.includes('Maintenance'))).toEqual([]);
  expect(() => templateOf({ ...rest, maintenance: { retention: Duration.hours(23) } })).toThrow(/at least a day/);
});
