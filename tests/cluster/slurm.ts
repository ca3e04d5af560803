/** Starts Debian's Slurm as one node on loopback, with all its files in one folder. */
import { type ChildProcess, spawn, spawnSync } from "node:child_process";
import { randomBytes } from "node:crypto";
import { lookup } from "node:dns/promises";
import { once } from "node:events";
import { chmodSync, existsSync, mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { availableParallelism, hostname, tmpdir, userInfo } from "node:os";
import { join } from "node:path";
import { vi } from "vitest";
import { listen } from "../support/loopback.ts";

async function freePorts(count: number) {
  const servers = await Promise.all(Array.from({ length: count }, () => listen(() => {})));
  await Promise.all(servers.map((server) => server.close()));
  return servers.map(({ url }) => new URL(url).port);
}

export async function startSlurm() {
  // The daemons listen on the address of the machine's own name.
  const { address } = await lookup(hostname(), 4);
  if (!address.startsWith("127."))
    throw new Error(`${hostname()} has to name a loopback address in /etc/hosts.`);
  const root = mkdtempSync(join(tmpdir(), "zarrium-slurm-"));
  chmodSync(root, 0o755);
  const at = (name: string) => join(root, name);
  for (const name of ["state", "spool"]) mkdirSync(at(name));
  writeFileSync(at("munge.key"), randomBytes(128), { mode: 0o600 });
  const [controller, node] = await freePorts(2);
  const { username } = userInfo();
  const settings = [
    "ClusterName=zarrium",
    `SlurmctldHost=${hostname().split(".")[0]}(${address})`,
    `SlurmctldPort=${controller}\nSlurmdPort=${node}`,
    `SlurmUser=${username}\nSlurmdUser=${username}`,
    `AuthType=auth/munge\nAuthInfo=socket=${at("munge.socket")}`,
    "CommunicationParameters=NoCtldInAddrAny,NoInAddrAny",
    "ProctrackType=proctrack/linuxproc\nTaskPlugin=task/none\nMpiDefault=none\nMailProg=/bin/true",
    "SelectType=select/cons_tres\nSelectTypeParameters=CR_CPU",
    "SchedulerParameters=sched_interval=1,batch_sched_delay=0",
    "SlurmdParameters=config_overrides",
    `StateSaveLocation=${at("state")}\nSlurmdSpoolDir=${at("spool")}`,
    `SlurmctldPidFile=${at("slurmctld.pid")}\nSlurmdPidFile=${at("slurmd.pid")}`,
    `NodeName=node NodeAddr=${address} CPUs=${Math.max(2, availableParallelism())} State=UNKNOWN`,
    "PartitionName=main Nodes=node Default=YES State=UP",
    "PartitionName=short Nodes=node State=UP",
  ];
  writeFileSync(at("slurm.conf"), `${settings.join("\n")}\n`);
  const env = { SLURM_CONF: at("slurm.conf") };
  const options = { env: { ...process.env, ...env }, cwd: root, encoding: "utf8" } as const;
  const ask = (program: string, ...args: string[]) => spawnSync(program, args, options).stdout.trim();

  const daemons: { child: ChildProcess; closed: Promise<unknown> }[] = [];
  let log = "";
  function daemon(name: string, ...args: string[]) {
    const child = spawn(`/usr/sbin/${name}`, args, options);
    child.stderr.on("data", (text) => {
      log += text;
    });
    daemons.push({ child, closed: once(child, "exit") });
  }
  function until(isReady: () => boolean, timeout = 60_000) {
    return vi
      .waitUntil(isReady, { timeout, interval: 200 })
      .catch(() => Promise.reject(new Error(`Slurm did not get there:\n${log}`)));
  }
  const untilIdle = () => until(() => ask("squeue", "--noheader") === "", 150_000);
  async function stop() {
    for (const { child, closed } of daemons.toReversed()) {
      child.kill();
      await closed;
    }
    rmSync(root, { recursive: true, force: true });
  }

  try {
    const files = ["socket=munge.socket", "key-file=munge.key", "pid-file=munge.pid", "seed-file=munge.seed"];
    daemon(
      "munged",
      "--foreground",
      "--force",
      ...files.map((file) => `--${file.replace("=", `=${root}/`)}`),
    );
    await until(() => existsSync(at("munge.socket")));
    daemon("slurmctld", "-D");
    daemon("slurmd", "-D", "-N", "node");
    await until(() => ask("sinfo", "--noheader", "--partition=main", "--format=%t") === "idle");
  } catch (error) {
    await stop();
    throw error;
  }
  return {
    env,
    ask,
    untilIdle,
    async stop() {
      ask("scancel", "--user", username);
      await untilIdle().finally(stop);
    },
  };
}
