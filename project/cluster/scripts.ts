import { installedPath } from '../installation.ts';
import type { Estimate } from '../framework/method.ts';
import type { SlurmOptions } from './options.ts';

// Names and settings stay in job.json, and the scripts work in their own folder. So only the command needs quoting.

/** Why the job has stopped. */
export const FAILURE_FILE: string = 'failed.txt';
/** The numbers of the last array and combining job, with a comma between them. */
export const SUBMITTED_FILE: string = 'work/submitted';

/** A node may be slower than the estimate assumes, and a job that meets its limit is killed. */
const TIME_MARGIN = 3;
const LEAST_MINUTES = 20;
const MEMORY_MARGIN = 1.5;
/** To read an observation, pass it on, and store its residual. */
const EQUATION_SECONDS = 2e-4;

export function shellQuoted(text: string): string {
  return `'${text.replaceAll("'", "'\\''")}'`;
}

const megabytesOf = (bytes: number): number => 100 * Math.ceil((MEMORY_MARGIN * bytes) / 1e8);

function header(
  { partition, account }: SlurmOptions,
  name: string,
  { cores, seconds, bytes }: { cores: number; seconds: number; bytes: number },
): string {
  const options = {
    'job-name': `plumbline-${name}`,
    'cpus-per-task': cores,
    mem: `${megabytesOf(bytes)}M`,
    time: LEAST_MINUTES + Math.ceil((TIME_MARGIN * seconds) / 60),
    partition,
    account,
  };
  const lines = Object.entries(options).flatMap(([option, value]) =>
    value === undefined ? [] : `#SBATCH --${option}=${value}`,
  );
  return ['#!/bin/sh', ...lines].join('\n');
}

function commandScript(): string {
  const [node, launcher] = [process.execPath, installedPath('cli', 'launcher.js')].map(shellQuoted);
  // The packaged window has no command of its own.
  const own = process.versions.electron
    ? ''
    : `  elif [ -x ${node} ] && [ -f ${launcher} ]; then\n    ${node} ${launcher} "$@"\n`;
  return `# How the jobs start Plumbline. Load modules here, if the cluster needs any.
run_plumbline() {
  if [ -n "\${PLUMBLINE_COMMAND:-}" ]; then
    "$PLUMBLINE_COMMAND" "$@"
${own}  else
    plumbline "$@"
  fi
}
`;
}

const SUBMIT = `#!/bin/sh
# Submits the tasks that are not done, and the job that combines them. After a failure, start it again.
# To change a partition or a limit, edit arcs.sbatch and combine.sbatch.
set -eu
CDPATH= cd -- "$(dirname -- "$0")"
if [ ! -d work ]; then
  echo 'This job has finished. Its run is in the project.' >&2
  exit 1
fi
last=$(cat ${SUBMITTED_FILE} 2>/dev/null || true)
if [ -n "$last" ] && [ "\${last##*,}" != "\${SLURM_JOB_ID:-}" ] && [ -n "$(squeue --noheader --jobs="$last" 2>/dev/null)" ]; then
  echo "Slurm still has a job of this run ($last) queued or running. Wait for it, or cancel it." >&2
  exit 1
fi
# Slurm reads the whole path of a log as a pattern, in which % can be escaped but a backslash cannot.
case $(pwd -P) in *\\\\*)
  echo 'Slurm cannot write logs to a path with a backslash. Move the job and its project.' >&2
  exit 1
  ;;
esac
mkdir -p logs
logs=$(pwd -P | sed 's/%/%%/g')/logs
tasks=
for file in work/*.task; do
  [ -e "$file" ] || continue
  task=\${file#work/}
  tasks=\${tasks:+$tasks,}\${task%.task}
done
# A job's own limits would otherwise pass to those that it submits.
unset SLURM_MEM_PER_NODE SLURM_MEM_PER_CPU SLURM_CPUS_PER_TASK
array=
if [ -n "$tasks" ]; then
  array=$(sbatch --parsable --output="$logs/task-%a.log" --array="$tasks" arcs.sbatch)
  array=\${array%%;*}
  # At once, since Slurm may yet refuse the combining job.
  echo "$array" >${SUBMITTED_FILE}
  echo "Submitted tasks $tasks as job $array."
fi
rm -f ${FAILURE_FILE}
combining=$(sbatch --parsable --output="$logs/combine-%j.log" \${array:+--dependency=afterany:$array} combine.sbatch)
echo "\${array:+$array,}\${combining%%;*}" >${SUBMITTED_FILE}
echo "Submitted the combining job \${combining%%;*}."
`;

/** By file name. `estimate` is that of the whole run, on so many workers. */
export function slurmScripts(
  options: SlurmOptions,
  tasks: number,
  estimate: (workers: number) => Estimate,
): Record<string, string> {
  const { cores } = options;
  const whole = estimate(1);
  const workerBytes = estimate(2).bytes - whole.bytes;
  const task = {
    cores,
    seconds: whole.seconds / tasks,
    bytes: 2e8 + cores * workerBytes + whole.bytes / tasks,
  };
  const combining = {
    cores: 1,
    seconds: estimate(Infinity).seconds + EQUATION_SECONDS * (whole.equations ?? 0),
    bytes: whole.bytes,
  };
  const heap = (bytes: number): string =>
    `export NODE_OPTIONS="\${NODE_OPTIONS:-} --max-old-space-size=\${SLURM_MEM_PER_NODE:-${megabytesOf(bytes)}}"`;
  return {
    'command.sh': commandScript(),
    'submit.sh': SUBMIT,
    'arcs.sbatch': `${header(options, 'arcs', task)}
# One task of the array. It reads its own arcs from work/, and never opens the project.
. ./command.sh
${heap(task.bytes)}
run_plumbline cluster task . "$SLURM_ARRAY_TASK_ID" && exit
status=$?
echo "The task ended with status $status." >&2
exit $status
`,
    'combine.sbatch': `${header(options, 'combine', combining)}
# Sums and solves the tasks' normals. It then submits the next round, or stores the run in the project.
set -e
# A program that is killed cannot record that itself.
record() {
  [ "$1" = 0 ] || [ -e ${FAILURE_FILE} ] ||
    echo "The combining job ended with status $1. Its log, logs/combine-\${SLURM_JOB_ID:-}.log, says why. Start submit.sh again to go on." >${FAILURE_FILE}
}
trap 'record $?' EXIT
trap 'exit 143' TERM
. ./command.sh
${heap(combining.bytes)}
# The shell takes a signal only between commands, or in wait.
run_plumbline cluster combine . &
wait $!
if [ -d work ]; then sh ./submit.sh; fi
`,
  };
}
