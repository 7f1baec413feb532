// A shared machine changes speed from one second to the next. So the contenders' processes stay
// alive and take short turns, and a ratio is made only from figures of the same round.
import { fork } from 'node:child_process';
import { FLOOR, OURS } from './jobs.js';

/** A process that takes this long over one round is out. */
export const TIME_LIMIT = 20_000;
/** A process that has used this much time in all sits out the remaining rounds. */
const TIME_SHARE = 2000;
const ROUNDS = 10;

/** The child's next message, or `undefined` if it runs out of time. */
function answerOf(child) {
  return new Promise((resolve, reject) => {
    const timer = setTimeout(() => settle(resolve), TIME_LIMIT);
    const settle = (how, outcome) => {
      clearTimeout(timer);
      child.removeAllListeners('message').removeAllListeners('exit');
      how(outcome);
    };
    child.on('message', (message) => settle(resolve, message));
    child.on('exit', () =>
      settle(reject, new Error(`Failed: ${child.spawnargs.slice(-3).join(' ')}`)),
    );
  });
}

/** Starts a process for each entry, and adds the figures of its rounds to `entry.rounds`. */
async function runSet(name, entries, set, execPath) {
  const players = [];
  const play = async (player, round) => {
    const start = performance.now();
    const answer = await answerOf(player.child).catch((error) => {
      // Another commit may lack what the workload calls.
      if (!player.entry.build) throw error;
      player.entry.hasFailed = true;
    });
    player.used += performance.now() - start;
    if (!answer) {
      player.entry.isOut = true;
      player.child.kill('SIGKILL');
    } else if (round !== undefined) player.entry.rounds.set(set * ROUNDS + round, answer);
  };
  try {
    for (const entry of entries.filter(({ isOut }) => !isOut)) {
      const args = [name, entry.contender, entry.scale];
      const child = fork(new URL('measure.js', import.meta.url), args, {
        execPath,
        execArgv: ['--expose-gc'],
        env: { ...process.env, BENCH_BUILD: entry.build },
      });
      players.push({ entry, child, used: 0 });
      await play(players.at(-1));
    }
    for (let round = 0; round < ROUNDS; round++) {
      for (const player of round % 2 ? players.toReversed() : players) {
        if (player.entry.isOut || (round >= player.entry.leastRounds && player.used > TIME_SHARE))
          continue;
        player.child.send('run');
        await play(player, round);
      }
    }
  } finally {
    for (const { child } of players) child.kill('SIGKILL');
  }
}

const entryOf = (contender, scale = 1, leastRounds = 1) => ({
  contender,
  scale,
  leastRounds,
  rounds: new Map(),
});

function quartiles(values) {
  const sorted = values.toSorted((a, b) => a - b);
  return [1, 2, 3].map((which) => sorted[Math.round(((sorted.length - 1) * which) / 4)]);
}

/** An entry's medians, with the quartiles of `ours` divided by it, round by round. */
function summarise(entry, ours) {
  const medianOf = (key) => quartiles([...entry.rounds.values()].map((round) => round[key]))[1];
  const ratios = [...entry.rounds].map(
    ([at, round]) => ours.rounds.get(at)?.perEvent / round.perEvent,
  );
  const [low, ratio, high] = quartiles(ratios.filter(Boolean));
  return {
    ...entry,
    perEvent: medianOf('perEvent'),
    peakMegabytes: medianOf('peakMegabytes'),
    low,
    ratio,
    high,
  };
}

/** Our usual size, beside ten times that. */
async function scale(name, node) {
  const pair = [entryOf(OURS, 1, 3), entryOf(OURS, 10, 3)];
  await runSet(name, pair, 0, node);
  return pair.map((entry) => summarise(entry, pair[1]));
}

/**
 * Runs one workload. The rival is the peer against which we do worst. `build` is the URL of another
 * commit's build, which takes its turns next to ours.
 */
export async function compare(name, workload, { sets, node, build, skipSlow, skipScaling }) {
  const peers = Object.keys(workload.jobs)
    .filter((contender) => contender !== OURS && !(skipSlow && workload.slow?.includes(contender)))
    .map((contender) => entryOf(contender));
  const own = entryOf(OURS, 1, build ? 3 : 1);
  const commits = build ? [{ ...entryOf(OURS, 1, 3), build }] : [];
  for (let set = 0; set < sets; set++) await runSet(name, [...commits, own, ...peers], set, node);
  const summariseAll = (entries) => entries.map((entry) => summarise(entry, own));
  const [ours, commit] = summariseAll([own, ...commits]);
  const others = summariseAll(peers);
  const [rival] = others
    .filter(({ contender, isOut }) => !isOut && contender !== FLOOR)
    .filter(({ contender }) => contender === (workload.against ?? contender))
    .sort((a, b) => b.ratio - a.ratio);
  const sizes = workload.scales && !skipScaling && (await scale(name, node));
  return { ...workload, ours, others, rival, commit, sizes, ratio: rival?.ratio };
}
