/** `main.js GRID DIRECTORY [PATTERN]`: runs the checks as one rank, and leaves what became of each. */
const { writeFileSync } = require('node:fs');
const { join } = require('node:path');
const { ProcessGrid, world } = require('eigenkit/mpi');
const { expect } = require('expect');
const { hasData, NO_DATA } = require('../../support/data');
const { checksFor } = require('./checks');
const { toolsFor } = require('./support');

/** A rank that has failed alone takes the others out of their check by being out of step. */
function gatherOutcomes(outcome) {
  for (;;) {
    try {
      return world.allGather(outcome);
    } catch (error) {
      if (error.code !== 'INVALID_STATE') throw error;
    }
  }
}

async function main(shape, directory, pattern) {
  const tools = toolsFor(new ProcessGrid(JSON.parse(shape)), directory);
  const outcomes = {};
  for (const { name, run, needsData } of checksFor(world.size)) {
    if (!name.match(pattern)) continue;
    if (needsData && !hasData) {
      outcomes[name] = gatherOutcomes(`skipped ${NO_DATA}`);
      continue;
    }
    outcomes[name] = gatherOutcomes(
      await run(tools).then(
        () => 'passed',
        (error) => error.stack,
      ),
    );
  }
  if (world.rank === 0) writeFileSync(join(directory, 'outcomes.json'), JSON.stringify(outcomes));
}

globalThis.expect = expect;
main(...process.argv.slice(2));
