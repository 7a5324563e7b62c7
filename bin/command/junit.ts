import { appendTo } from '../../compiler/source/maps.js';
import { escapeXml } from '../../compiler/backends/xml.js';
import { renderDiagnostic } from '../../compiler/source/render.js';
import type { Result } from './result.js';
import { abridge } from './transcript.js';

/** A suite for each file. */
export function junitXml(results: readonly Result[]): string {
  const byFile = new Map<string, Result[]>();
  for (const result of results) appendTo(byFile, result.file, result);
  const suites = [...byFile].flatMap(([file, cases]) => [
    `  <testsuite name="${escapeXml(file)}" ${totals(cases)}>`,
    ...cases.map(testCase),
    '  </testsuite>',
  ]);
  return [
    '<?xml version="1.0" encoding="UTF-8"?>',
    `<testsuites name="hdlc" ${totals(results)}>`,
    ...suites,
    '</testsuites>',
    '',
  ].join('\n');
}

function totals(results: readonly Result[]): string {
  const count = (wanted: Result['status']): number => results.filter(({ status }) => status === wanted).length;
  const seconds = results.reduce((sum, { seconds }) => sum + seconds, 0).toFixed(3);
  return `tests="${results.length}" failures="${count('failed')}" errors="${count('error') + count('cancelled')}" time="${seconds}"`;
}

function excerpt(text: string): string {
  return escapeXml(abridge(text));
}

function testCase({ kind, file, name, seed, status, seconds, diagnostics, output }: Result): string {
  const seeded = seed === undefined ? name : `${name} (--seed ${seed})`;
  const title = kind === 'crosscheck' ? `${name} (crosscheck)` : seeded;
  const opening = `    <testcase classname="${escapeXml(file)}" name="${escapeXml(title)}" time="${seconds.toFixed(3)}">`;
  const tag = status === 'failed' ? 'failure' : 'error';
  const details = diagnostics.map((diagnostic) => renderDiagnostic(diagnostic, new Map())).join('\n');
  const fault = `<${tag} message="${excerpt(diagnostics[0]?.message ?? status)}">${excerpt(details)}</${tag}>`;
  const warnings = details && `<system-err>${excerpt(details)}</system-err>`;
  return `${opening}${status === 'passed' ? warnings : fault}${output ? `<system-out>${excerpt(output)}</system-out>` : ''}</testcase>`;
}
