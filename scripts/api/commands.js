// The commands with their arguments and flags, from the parser itself.
const { assayCommand } = require('../../dist/lib/cli/main');

function commands() {
  const ignore = () => undefined;
  return sectionsOf(assayCommand({ out: ignore, err: ignore }, ignore), []);
}

function sectionsOf(command, parents) {
  const path = [...parents, command.name()];
  const { registeredArguments, options } = command;
  const required = [
    ...registeredArguments.filter((argument) => argument.required).map((argument) => argument.name()),
    ...options.filter(({ mandatory }) => mandatory).map(({ long }) => long),
  ];
  const lines = [
    `requires ${required.join(', ') || 'nothing'}`,
    ...command.aliases().map((alias) => `also called ${alias}`),
    ...registeredArguments.flatMap((argument, position) =>
      linesOf(`argument ${position + 1}: ${argument.name()}${argument.variadic ? '...' : ''}`, argument),
    ),
    ...options.toSorted((a, b) => (a.long < b.long ? -1 : 1)).flatMap((option) => linesOf(option.flags, option)),
  ];
  const children = command.commands.toSorted((a, b) => (a.name() < b.name() ? -1 : 1));
  return [[path.join(' '), lines], ...children.flatMap((child) => sectionsOf(child, path))];
}

function linesOf(name, { defaultValue, argChoices = [] }) {
  return [
    defaultValue === undefined ? name : `${name} = ${JSON.stringify(defaultValue)}`,
    ...argChoices.map((choice) => `${name} takes ${choice}`),
  ];
}

module.exports = { commands };
