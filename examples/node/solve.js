// Calls SolveSchedule with a deadline, a token and safe retries.
//
// usage: npm ci && node solve.js PROBLEM.json
//
// It reads HYDROSCHED_SERVER, HYDROSCHED_TOKEN and HYDROSCHED_TLS_CA. The problem has the proto's own
// field names: proto-loader silently drops any other, so run `hydrosched validate` on a new file.
"use strict";

const { randomUUID } = require("node:crypto");
const { readFileSync } = require("node:fs");
const path = require("node:path");
const { setTimeout: sleep } = require("node:timers/promises");
const grpc = require("@grpc/grpc-js");
const protoLoader = require("@grpc/proto-loader");

const TIME_LIMIT_SECONDS = 30;
const DEADLINE_SECONDS = 120; // For all attempts together, with the wait in the queue.
const { env } = process;

function openClient() {
  const protos = protoLoader.loadSync("hydrosched/v1/scheduler.proto", {
    includeDirs: [env.HYDROSCHED_PROTO_DIR ?? path.join(__dirname, "../../proto")],
    keepCase: true,
    enums: String,
    arrays: true,
  });
  const credentials = env.HYDROSCHED_TLS_CA
    ? grpc.credentials.createSsl(readFileSync(env.HYDROSCHED_TLS_CA))
    : grpc.credentials.createInsecure();
  const { Scheduler } = grpc.loadPackageDefinition(protos).hydrosched.v1;
  return new Scheduler(env.HYDROSCHED_SERVER ?? "localhost:50051", credentials, {
    "grpc.max_receive_message_length": -1,
    "grpc.max_reconnect_backoff_ms": 2000,
  });
}

// JSON writes a timestamp as text, and proto-loader wants its fields.
function readProblem(file) {
  return JSON.parse(readFileSync(file, "utf8"), (key, value) =>
    key === "start_time" ? { seconds: Math.floor(Date.parse(value) / 1000) } : value,
  );
}

// The server is away, or its queue is full. Unlike a request that is too large, that comes with a RetryInfo.
function isPassing(error) {
  const details = error.metadata?.get("grpc-status-details-bin")[0];
  return error.code === grpc.status.UNAVAILABLE || details?.includes("google.rpc.RetryInfo");
}

async function solve(client, request) {
  const metadata = new grpc.Metadata();
  if (env.HYDROSCHED_TOKEN) metadata.set("authorization", `Bearer ${env.HYDROSCHED_TOKEN}`);
  const deadline = Date.now() + 1000 * DEADLINE_SECONDS;
  for (let pause = 200; ; pause = Math.min(2 * pause, 5000)) {
    try {
      let solution;
      for await (const event of client.SolveSchedule(request, metadata, { deadline })) {
        solution = event.solution;
      }
      return solution;
    } catch (error) {
      if (!isPassing(error) || Date.now() + pause >= deadline) throw error;
      console.error(`trying again: ${error.details}`);
    }
    await sleep((pause * (1 + Math.random())) / 2);
  }
}

async function main(problemFile) {
  if (!problemFile) throw new Error("usage: node solve.js PROBLEM.json");
  // Every attempt sends the same request_id, so a retry joins the first job and starts no second one.
  const request = {
    request_id: randomUUID(),
    problem: readProblem(problemFile),
    options: { time_limit: { seconds: TIME_LIMIT_SECONDS } },
  };
  const client = openClient();
  const { outcome, violations, schedule, totals } = await solve(client, request).finally(() => client.close());

  console.log(outcome);
  for (const violation of violations) console.log(violation.message);
  if (!schedule) return 3;
  console.log(`cost ${(totals.cost ?? 0).toFixed(2)}`);
  for (const asset of [...schedule.thermal_units, ...schedule.hydro_plants]) {
    console.log(asset.id, ...asset.power_mw.map((mw) => mw.toFixed(1)));
  }
  return 0;
}

main(process.argv[2]).then(
  (status) => (process.exitCode = status),
  (error) => {
    console.error(error.message);
    process.exitCode = 1;
  },
);
