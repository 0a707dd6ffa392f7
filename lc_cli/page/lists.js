// The live page's lists: alerts, jobs and robots.
"use strict";
const MOST_JOBS = 100;

const followed = new Map(); // the last words on each job that was given or changed from this page

const shownName = (robot) => robot.name || "the robot";
const routeOf = ({ pickup, dropoff }) => (dropoff.place ? `${pickup.place} → ${dropoff.place}` : `Call to ${pickup.place}`);
const isShown = (place) => place && (state.complex || !/^([0-9a-f]{2}:){5}[0-9a-f]{2}$/.test(place)); // addresses are in a layer
const needsPerson = (job) => job.state.startsWith("at_") || (job.outcome && job.aboard);

// A list that is rebuilt for nothing would lose the tap that is on its way to a button.
function refill(id, values, make, ifEmpty = "") {
  const [list, old] = [element(id), new Map([...element(id).children].map((item) => [item.dataset.key, item]))];
  const items = values.map((value) => {
    const key = JSON.stringify([value, session.role, state.complex]);
    const item = old.get(key) ?? make(value);
    item.dataset.key = key;
    return item;
  });
  if (!items.length && ifEmpty) items.push(old.get(undefined) ?? tag("li", ifEmpty, { className: "detail" }));
  for (const item of [...list.children]) if (!items.includes(item)) item.remove();
  items.forEach((item, number) => list.children[number] === item || list.insertBefore(item, list.children[number] ?? null));
}

function row(lines, buttons, className = "") {
  const [item, text] = [tag("li", "", { className }), tag("div")];
  text.append(...lines.filter(Boolean));
  item.append(text, ...buttons.filter(Boolean));
  return item;
}

const button = (text, onclick, className = "") => tag("button", text, { onclick, className });

function jobWords(job) {
  const { state, robot, pickup, dropoff, outcome } = job;
  const last = job.history.at(-1).message;
  if (outcome) return sentence(state === "failed" ? `failed: ${outcome.message}` : outcome.message) + (job.aboard ? ` The goods are still on ${robot}.` : "");
  if (state === "scheduled") return `${job.daily ? "Every day; next on" : "On"} ${new Date(job.due * 1000).toLocaleString([], { weekday: "long", hour: "2-digit", minute: "2-digit" })}.`;
  if (fleet.status.suspended && !state.startsWith("at_")) return `Suspended until the owner resumes${job.aboard ? `; the goods are on ${robot}` : ""}.`;
  if (last.startsWith("interrupted") && !fleet.status.suspended) return sentence(`with ${robot}, ${last}`);
  const coming = fleet.status.fleet.some(({ name, activity }) => name === robot && activity === "going");
  if (coming && last === "goes on" && state.startsWith("at_")) return `${robot} is coming back to ${(job.aboard ? dropoff : pickup).place}.`;
  return {
    queued: "Waiting for a robot.",
    to_pickup: `${robot} is coming to ${pickup.place}.`,
    at_pickup: `${robot} is at ${pickup.place}${dropoff.place ? ", to be loaded" : ""}.`,
    to_dropoff: `${robot} is taking it to ${dropoff.place}.`,
    at_dropoff: `${robot} is at ${dropoff.place}, to be unloaded.`,
  }[state];
}

function followJob(job) {
  const words = jobWords(job);
  if (followed.get(job.id)?.date > job.history.at(-1).date) return; // the list can lag behind an answer
  if (followed.get(job.id)?.words !== words) toast(`Job ${job.id}: ${words}`, job.state === "failed");
  followed.set(job.id, { words, date: job.history.at(-1).date });
}

function jobItem([job, words]) {
  const verb = job.aboard ? "Unloaded" : job.dropoff.place ? "Loaded" : "Send on";
  const title = `${job.id}. ${routeOf(job)}${job.priority > 0 ? " (urgent)" : ""}`;
  return row(
    [tag("b", title), tag("span", words, { className: "detail" }), job.note && tag("span", job.note, { className: "detail" })],
    [needsPerson(job) && button(verb, () => askToConfirm(job), "main member"), !job.outcome && button("Cancel", () => askToCancel(job), "member")],
    needsPerson(job) ? "waiting" : job.state,
  );
}

function robotLines({ activity, goal, near, fault, suspended, suspicion, battery }) {
  const doing = activity === "going" && isShown(goal) ? `going to ${goal}` : `${activity}${isShown(near) ? `, near ${near}` : ""}`;
  const troubles = [fault?.message, suspicion, suspended && "it takes no work until it is resumed"].filter(Boolean);
  const charge = battery === null ? "" : ` Battery ${Math.round(100 * battery)}%.`;
  return [tag("span", sentence(doing) + charge, { className: "detail" }), ...troubles.map((text) => tag("span", sentence(text), { className: "fault" }))];
}

function robotItem([robot, colour]) {
  const meter = robot.battery !== null && tag("meter", "", { low: 0.3, optimum: 1, high: 0.31, value: robot.battery });
  const item = row([tag("b", shownName(robot)), ...robotLines(robot)], [meter]);
  item.style.borderLeftColor = colour;
  item.onclick = () => showRobot(robot);
  return item;
}

const askToResume = () => confirmFirst("Resume the work?", "Robots will set off for their jobs and docks.", "Resume", "resume", { jobs: true });

function alertItem([{ id, message }, held, suspended]) {
  const [kind, which] = [id.split(" ")[0], id.slice(id.indexOf(" ") + 1)];
  const release = () => confirmFirst("Release the robots?", "Make sure that all is clear.", "Release", "release");
  const resumeRobot = () => confirmFirst(`Resume ${which}?`, "It may then set off by itself.", "Resume", "resume", { robot: which || "/" });
  const unload = () => askToConfirm(fleet.jobs.find((job) => job.id === +which));
  return row([tag("span", message)], [
    kind === "fleet" && (held ? button("Release", release, "owner") : button("Resume", askToResume, "owner")),
    kind === "robot" && suspended && button("Resume", resumeRobot, "owner"),
    kind === "job" && button("Unloaded", unload, "member"),
  ]);
}

function tool(name) {
  return button(name, {
    "Explore": () => confirmFirst("Start exploring?", "All free robots drive through the building to map it.", "Explore", "explore"),
    "End exploring": () => confirmFirst("End exploring?", "All robots stop, and jobs wait until you resume them.", "End it", "stop"),
    "Pause jobs": () => confirmFirst("Pause the jobs?", "Robots stand where they are, and do not go to charge.", "Pause", "pause", { jobs: true }),
    "Resume jobs": askToResume,
    "Members' link": showMemberLink,
  }[name]);
}

function showLists() {
  const { status, jobs } = fleet;
  const paused = status.suspended === "paused" && !status.held ? [{ id: "fleet", message: "The owner has paused the jobs and charging." }] : [];
  const isSuspended = ({ id }) => status.fleet.some(({ name, suspended }) => suspended && id === `robot ${name}`);
  const alerts = status.alerts.some(({ id }) => id === "fleet") ? status.alerts : [...paused, ...status.alerts];
  refill("alerts", alerts.map((alert) => [alert, status.held, isSuspended(alert)]), alertItem);
  const urgency = (job) => (needsPerson(job) ? 0 : job.robot ? 1 : job.state === "queued" ? 2 : 3);
  const open = jobs.filter((job) => !job.outcome || job.aboard).sort((a, b) => urgency(a) - urgency(b) || b.priority - a.priority || a.id - b.id);
  const ended = jobs.filter((job) => !open.includes(job)).sort((a, b) => b.history.at(-1).date - a.history.at(-1).date);
  refill("jobs", open.slice(0, MOST_JOBS).map((job) => [job, jobWords(job)]), jobItem, "No job is waiting.");
  refill("ended", ended.map((job) => [job, jobWords(job)]), jobItem, "None yet.");
  for (const job of jobs) if (followed.has(job.id)) followJob(job);
  const lasting = ({ name, activity, goal, near, fault, suspended, suspicion, battery }) => (
    { name, activity, goal, near, fault, suspended, suspicion, battery: battery && Math.round(100 * battery) / 100 }
  );
  refill("robots", status.fleet.map((robot, number) => [lasting(robot), colourOf(robot, number)]), robotItem, "No robot is reporting.");
  refill("tools", [status.exploring ? "End exploring" : "Explore", status.suspended ? "Resume jobs" : "Pause jobs", "Members' link"], tool);
  refill("names", targets().filter((one) => one.named && !one.dock && !one.home_of).map(({ name }) => name), (name) => new Option(name));
}
