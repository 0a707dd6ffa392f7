// The live page's dialogs. Whatever moves a robot or changes the map is confirmed in one.
"use strict";
const ARMING_TIME = 500; // ms for which a new dialog takes no tap, so that a double tap confirms nothing
const CLOSING_TIMES = [["Until it is opened", 0], ["For 15 minutes", 900], ["For an hour", 3600], ["For 8 hours", 28800]];
const WAITING_TIMES = [["5 minutes", 300], ["1 minute", 60], ["15 minutes", 900], ["An hour", 3600]];

let arming = 0;

// An action's `run` may return a command's answer. The dialog stays open with a refusal, or for another dialog.
function openSheet(title, body, actions) {
  const buttons = actions.filter(Boolean).map(({ text, run, main }) => tag("button", text, { type: "button", className: main ? "main" : "", onclick: () => act(run) }));
  element("sheet-title").textContent = title;
  element("sheet-error").textContent = "";
  element("sheet-body").replaceChildren(...body.filter(Boolean).map((one) => (typeof one === "string" ? tag("p", one) : one)));
  element("sheet-actions").replaceChildren(...buttons, tag("button", "Back", { type: "button", onclick: () => element("sheet").close() }));
  element("sheet-actions").disabled = true;
  clearTimeout(arming);
  arming = setTimeout(() => { element("sheet-actions").disabled = false; }, ARMING_TIME);
  if (!element("sheet").open) element("sheet").showModal();
}

async function act(run) {
  const [before, actions] = [arming, element("sheet-actions")];
  actions.disabled = true;
  const answer = await run();
  if (arming !== before) return;
  actions.disabled = false;
  if (answer && !answer.ok) {
    element("sheet-error").textContent = sentence(answer.message);
    if (!element("sheet").open) toast(sentence(answer.message), true);
    return;
  }
  element("sheet").close();
  if (answer?.job) followJob(answer.job);
  else if (answer) toast(sentence(answer.message));
}

function field(text, input) {
  const wrapper = tag("label", text);
  wrapper.append(input);
  return wrapper;
}

function choice(options) {
  const select = tag("select");
  select.append(...options.map(([text, value]) => new Option(text, value)));
  return select;
}

const placeInput = () => {
  const input = tag("input", "", { autocomplete: "off" });
  input.setAttribute("list", "names");
  return input;
};

// A dialog with one action.
function openForm(title, body, text, run) {
  openSheet(title, body, [{ text, main: true, run }]);
}

function confirmFirst(title, text, verb, path, body) {
  openForm(title, [text], verb, () => command(path, body));
}

function askForJob(pickup, dropoff) {
  const key = newKey(); // the same for each try, so that a lost answer makes no second job
  const robot = choice([["Any", ""], ...fleet.status.fleet.map((one) => [shownName(one), one.name])]);
  const [priority, wait] = [choice([["Normal", 0], ["Urgent", 10], ["Low", -10]]), choice(WAITING_TIMES)];
  const [at, repeat, note] = [tag("input", "", { type: "time" }), choice([["Once", ""], ["Every day", "daily"]]), tag("input", "", { maxLength: 200 })];
  const [more, grid] = [tag("details"), tag("div")];
  grid.append(field("Robot", robot), field("Priority", priority), field("Start at", at), field("Repeat", repeat), field("Wait for up to", wait), field("Note", note));
  more.append(tag("summary", "Options"), grid);
  const submit = async () => {
    const waits = { pickup_wait: +wait.value, dropoff_wait: +wait.value, pickup_unconfirmed: dropoff ? "fail" : "continue" };
    const answer = await command("jobs", { pickup, dropoff, key, robot: robot.value, priority: +priority.value, at: at.value, daily: Boolean(repeat.value), note: note.value, ...waits });
    if (answer.ok) element("send").reset();
    return answer;
  };
  const text = dropoff ? `A robot comes to ${pickup}, and waits until someone says that it is loaded.` : "A robot comes, and waits there for you.";
  openForm(dropoff ? `Deliver from ${pickup} to ${dropoff}?` : `Call a robot to ${pickup}?`, [text, more], dropoff ? "Deliver" : "Call a robot", submit);
}

function askToConfirm(job) {
  const confirm = (stop, dropoff = "") => command(`jobs/${job.id}/confirm`, { stop, dropoff });
  if (job.aboard) {
    openForm(`Is ${job.robot} unloaded?`, ["It may then drive away."], "Yes, it is unloaded", () => confirm("dropoff"));
  } else if (job.dropoff.place) {
    openForm(`Is ${job.robot} loaded?`, [`It then drives to ${job.dropoff.place}.`], "Yes, send it", () => confirm("pickup"));
  } else {
    const to = placeInput();
    const send = () => (to.value.trim() ? confirm("pickup", to.value) : { ok: false, message: "Say where it is to go" });
    openSheet(`${job.robot} is at ${job.pickup.place}`, [field("Load it, and send it to", to)], [{ text: "Send it", main: true, run: send }, { text: "Let it go empty", run: () => confirm("pickup") }]);
  }
}

function askToCancel(job) {
  const text = job.aboard ? `${job.robot} stops with the goods on it, and someone must take them off.` : routeOf(job);
  confirmFirst(`Cancel job ${job.id}?`, text, "Cancel the job", `jobs/${job.id}/cancel`);
}

function askForName({ point, id }) {
  const name = tag("input", "", { maxLength: 64, autocomplete: "off" });
  const taken = () => spots().some(([other]) => other.toLowerCase() === name.value.trim().toLowerCase());
  const save = () => (taken() ? { ok: false, message: "Another place has this name" } : command("places", { name: name.value, ...(id ? { landmark: id } : { at: point }) }));
  openForm("Name this place", [field("Name", name)], "Save", save);
  name.focus();
}

function askToClose(place) {
  const duration = choice(CLOSING_TIMES);
  const close = () => command("places/close", { place, duration: +duration.value });
  openForm(`Close ${place}?`, ["Robots keep about a metre away from it.", field("How long", duration)], "Close it", close);
}

function askForRole({ name, dock, home_of: home }) {
  const kind = choice([["No", ""], ["Yes, about 0.7 m ahead of it", "dock"]]);
  const robot = choice([["Nobody", ""], ...[...new Set([...fleet.status.fleet.map((one) => one.name), home])].filter(Boolean).map((one) => [one, one])]);
  [kind.value, robot.value] = [dock ? "dock" : "", home];
  const save = () => command("places/role", { spot: name, dock: Boolean(kind.value), home_of: robot.value });
  openForm(name, ["Idle robots go to docks and homes by themselves.", field("Is there a dock?", kind), field("It is the home of", robot)], "Save", save);
}

// A target is a spot, a landmark with its `id`, or a bare `point`. It may lie in a closure.
function showPlace(target, closure) {
  const { name, point, id } = target;
  const choose = (end) => () => {
    element(end).value = name;
    redraw();
    if (element("from").value && element("to").value) askForJob(element("from").value, element("to").value);
  };
  const [place, to = ""] = closure?.ends ?? [];
  const usable = mayCommand() && name && !closure;
  openSheet(point || !name ? "This place" : name, [closure && sentence(`${closure.name} is closed`), point && `At ${point} in metres.`], [
    usable && { text: "Call a robot here…", run: () => askForJob(name, "") },
    usable && { text: "Deliver from here", run: choose("from") },
    usable && { text: "Deliver to here", run: choose("to") },
    isOwner() && (point || id) && { text: "Name it…", run: () => askForName(target) },
    isOwner() && (closure ? { text: "Open it", run: () => command("places/open", { place, to }) } : { text: "Close it…", run: () => askToClose(name) }),
    isOwner() && "dock" in target && { text: "Dock or home…", run: () => askForRole(target) },
    isOwner() && "dock" in target && { text: "Forget it…", run: () => confirmFirst(`Forget ${name}?`, "Jobs that go there will fail.", "Forget it", "places/forget", { spot: name }) },
  ]);
}

function showRobot(robot, beneath) {
  const idle = robot.suspended || robot.activity === "paused";
  const toggle = { text: idle ? "Resume it, so that it may drive" : "Pause it", run: () => command(idle ? "resume" : "pause", { robot: robot.name || "/" }) };
  openSheet(shownName(robot), robotLines(robot), [isOwner() && toggle, beneath && { text: `${beneath.name}…`, run: () => showPlace(beneath, closureAt(beneath.place)) }]);
}

function showMemberLink() {
  const link = tag("input", "", { readOnly: true, value: `${location.origin}${location.pathname}#token=${session.member_token}` });
  openSheet("The members' link", ["With it, people can call robots, confirm, cancel and stop. They cannot release a stop or edit the map.", link], []);
  link.select();
}

element("sheet-form").onsubmit = (event) => {
  event.preventDefault();
  element("sheet-actions").querySelector("button.main")?.click();
};
