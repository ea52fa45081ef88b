// SPDX-License-Identifier: GPL-2.0 OR MIT
// The charts, the tables and the controls. Text only ever becomes text nodes.

const byId = id => document.getElementById(id);
const data = JSON.parse(byId("data").textContent);
const PARTS = ["header", "mode", "motion", "residual"];
const MARGIN = {left: 52, right: 40, top: 16, bottom: 34};
// In pixels; browsers refuse a much larger canvas.
const LONGEST_CANVAS = 8192;

const state = {sequence: data.pictures, index: 0, mbs: [], image: null, view: null};

const number = value => value.toLocaleString("en-US");
const percent = (part, whole) => `${(100 * part / (whole || 1)).toFixed(1)}%`;
const brief = value => value.toLocaleString("en-US", {notation: "compact"});
const themed = name => getComputedStyle(document.body).getPropertyValue(`--${name}`);

function element(tag, children = [], className = "", style = {}) {
	const made = document.createElement(tag);

	made.append(...children);
	made.className = className;
	Object.assign(made.style, style);
	return made;
}

const row = (cells, tag = "td") => element("tr", cells.map(cell => element(tag, [cell])));
const keyed = ([background, text]) =>
	element("span", [element("i", [], "swatch", {background}), text]);

// Sizes a canvas in CSS pixels, and returns its context.
function clear(canvas, width, height) {
	const density = Math.min(devicePixelRatio, LONGEST_CANVAS / Math.max(width, height));

	canvas.width = Math.round(width * density);
	canvas.height = Math.round(height * density);
	const pen = canvas.getContext("2d");

	pen.scale(density, density);
	return pen;
}

// 1, 2 or 5 times a power of ten.
function roundStep(least) {
	const power = 10 ** Math.floor(Math.log10(Math.max(least, 1)));

	return [1, 2, 5, 10].map(digit => digit * power).find(step => step >= least);
}

// Each column has its parts, a QP, a label and perhaps a type. A span is marked.
function drawChart(canvas, columns, [first, count]) {
	const pen = clear(canvas, canvas.clientWidth, canvas.clientHeight);
	const width = canvas.clientWidth - MARGIN.left - MARGIN.right;
	const height = canvas.clientHeight - MARGIN.top - MARGIN.bottom;
	const pitch = width / columns.length, gap = pitch > 4 ? pitch / 8 : 0;
	const sums = columns.map(column => column.parts.reduce((a, b) => a + b));
	const sorted = [...sums].sort((a, b) => b - a);
	// A few key pictures must not flatten the rest, so they are squeezed and labelled.
	const most = Math.min(sorted[0], 4 * sorted[Math.floor(sorted.length / 12)]) || 1;
	const step = roundStep(most / 5), lines = Math.ceil(most / step);
	const qpStep = Math.ceil(Math.max(1, ...columns.map(c => c.qp)) * 1.05 / lines);
	const labelEvery = roundStep(50 / pitch);

	pen.translate(MARGIN.left, MARGIN.top + height);
	pen.font = "11px system-ui, sans-serif";
	pen.textBaseline = "middle";
	const write = (text, x, y, textAlign, colour = "faint") =>
		Object.assign(pen, {textAlign, fillStyle: themed(colour)}).fillText(text, x, y);

	for (let line = 0; line <= lines; line++) {
		const y = -height * line / lines;

		pen.fillStyle = themed("rule");
		pen.fillRect(0, y, width, 1);
		write(line ? brief(line * step) : "bits", -6, y, "right");
		write(line ? line * qpStep : "QP", width + 6, y, "left");
	}
	pen.fillStyle = themed("accent");
	pen.globalAlpha = .2;
	pen.fillRect(first * pitch, -height, Math.max(count * pitch, 2), height + 16);
	pen.globalAlpha = 1;

	const colours = PARTS.map(themed), qpLine = new Path2D();
	let clearFrom = 0;

	columns.forEach((column, i) => {
		const x = i * pitch, middle = x + pitch / 2;
		let y = 0;

		column.parts.forEach((bits, part) => {
			const rise = height * bits / Math.max(lines * step, sums[i]);

			pen.fillStyle = colours[part];
			pen.fillRect(x + gap, y -= rise, pitch - 2 * gap, rise);
		});
		if (sums[i] > lines * step && x >= clearFrom) {
			write(brief(sums[i]), middle, -height - 7, "center", "ink");
			clearFrom = x + 36;
		}
		for (const end of pitch > 20 ? [x + gap, x + pitch - gap] : [middle])
			qpLine.lineTo(end, -height * column.qp / (lines * qpStep));
		if (column.type && (pitch >= 8 || column.type === "I" && columns[i - 1]?.type !== "I"))
			write(column.type, middle, 9, "center", "ink");
		if (i % labelEvery === 0)
			write(column.label, middle, 24, "center");
	});
	pen.strokeStyle = themed("ink");
	pen.globalAlpha = .6;
	pen.stroke(qpLine);
}

function drawCharts() {
	const perColumn = data.columns[0][0];

	drawChart(byId("chart"), state.sequence.map(picture => ({
		parts: PARTS.map(part => picture[`${part}_bits`]), qp: picture.qp, type: picture.type,
		label: byId("order").value === "coding" ? picture.picture : picture.frame ?? "",
	})), [state.index, 1]);
	if (!byId("whole").hidden)
		drawChart(byId("overview"), data.columns.map(([pictures, qp, ...parts], i) => ({
			parts: parts.map(bits => bits / pictures), qp, label: data.first + i * perColumn,
		})), [0, data.pictures.length / perColumn]);
}

// A frame that never came out has no visible size, and is shown as it is coded.
function viewOf(picture) {
	const [left, top] = picture.visible, last = state.mbs.at(-1);
	const width = picture.visible[2] || last.x + 16 - left;
	const height = picture.visible[3] || last.y + 16 * last.stretch - top;
	const aspect = Math.min(4, Math.max(.25, picture.aspect[0] / picture.aspect[1] || 1));
	const scale = Number(byId("zoom").value) ||
		Math.min(byId("stage").offsetWidth / width / aspect, .8 * innerHeight / height);

	return {left, top, scaleX: scale * aspect, scaleY: scale,
		width: Math.floor(width * scale * aspect) || 1, height: Math.floor(height * scale) || 1};
}

function drawPicture() {
	const view = state.view = viewOf(state.sequence[state.index]), canvas = byId("picture");
	const pen = clear(canvas, view.width, view.height), by = byId("shade").value;
	const overlay = new Overlay(pen, state.mbs, view), key = [];
	const has = test => state.mbs.some(mb => mb.blocks.some(test));

	Object.assign(canvas.style, {width: `${view.width}px`, height: `${view.height}px`});
	pen.fillStyle = "#555";
	pen.fillRect(0, 0, view.width, view.height);
	if (by !== "none")
		pen.filter = "grayscale(1)";
	else if (["blocks", "vectors", "modes"].some(id => byId(id).checked))
		pen.filter = "brightness(.8)";
	if (state.image)
		pen.drawImage(state.image, 0, 0, view.width, view.height);
	pen.filter = "none";
	if (by !== "none") {
		const shades = shading(state.mbs, by);

		overlay.shade(shades.colour);
		key.push(...shades.key);
	}
	if (byId("blocks").checked)
		overlay.boundaries();
	if (byId("modes").checked && has(block => block.mode !== undefined)) {
		overlay.modes();
		key.push([MODE_COLOUR, "intra direction; a circle is DC, a square is plane"]);
	}
	for (const list of [0, 1]) {
		if (!byId("vectors").checked || !has(block => block.vectors.some(v => v.list === list)))
			continue;
		overlay.vectors(list);
		key.push([LIST_COLOURS[list], `to the reference in list ${list}`]);
	}
	if (by === "qp" || by === "bits")
		overlay.label(by);
	byId("key").replaceChildren(...key.map(keyed));
}

function describePicture(picture) {
	const field = picture.structure === "frame" ? "" : `, ${picture.structure} field`;

	byId("picture-title").textContent = `Picture ${picture.picture}: ${picture.type}${field}`;
	byId("picture-facts").replaceChildren(...[
		["Frame shown", picture.frame ?? "none"],
		["QP", picture.qp.toFixed(2)],
		["Bits", number(picture.total_bits)],
		...PARTS.map(part => [keyed([`var(--${part})`, part]), number(picture[`${part}_bits`])]),
		["Skipped", percent(picture.skipped_mbs, picture.mbs.length)],
	].map(cells => row(cells)));
}

function describeMacroblock(event) {
	const x = event.offsetX / state.view.scaleX + state.view.left;
	const y = event.offsetY / state.view.scaleY + state.view.top;
	const mb = state.mbs.find(mb =>
		x >= mb.x && x < mb.x + 16 && y >= mb.y && y < mb.y + 16 * mb.stretch);

	if (!mb)
		return;
	const block = mb.blocks.find(block =>
		x - mb.x < block.x + block.width && x - mb.x >= block.x &&
		(y - mb.y) / mb.stretch < block.y + block.height && (y - mb.y) / mb.stretch >= block.y);
	const facts = [["Kind", mb.kind + (mb.field ? ", in fields" : "")], ["QP", mb.qp],
		...PARTS.slice(1).map(part => [keyed([`var(--${part})`, part]), number(mb[part])])];

	if (block) {
		const size = `${block.width}x${block.height}`;

		facts.push(["Block", size]);
		if (block.mode !== undefined)
			facts.push(["Mode", Object.keys(data.histograms[`intra_modes_${size}`])[block.mode]]);
		for (const vector of block.vectors)
			facts.push([`List ${vector.list}, ref ${vector.ref}`, `${vector.x}, ${vector.y}`]);
	}
	byId("mb-title").textContent = `Macroblock ${mb.column}, ${mb.row}`;
	byId("mb-facts").replaceChildren(...facts.map(cells => row(cells)));
}

async function imageOf(picture) {
	const source = picture.image || picture.frame !== null &&
		data.pictures.find(other => other.frame === picture.frame).image;

	if (!source)
		return null;
	const image = new Image();

	image.src = `data:image/jpeg;base64,${source}`;
	await image.decode();
	return image;
}

async function show(index) {
	state.index = Math.max(0, Math.min(index, state.sequence.length - 1));
	const picture = state.sequence[state.index];

	byId("position").value = state.index;
	byId("previous").disabled = !state.index;
	byId("next").disabled = state.index === state.sequence.length - 1;
	drawCharts();
	const image = await imageOf(picture);

	// The reader may have moved on meanwhile.
	if (picture !== state.sequence[state.index])
		return;
	Object.assign(state, {image, mbs: unpackPicture(picture)});
	describePicture(picture);
	byId("mb-title").textContent = "Point at a macroblock";
	byId("mb-facts").replaceChildren();
	drawPicture();
}

function reorder() {
	const current = state.sequence[state.index];

	state.sequence = [...data.pictures];
	if (byId("order").value === "display")
		state.sequence.sort((a, b) => (a.frame ?? -1) - (b.frame ?? -1));
	show(state.sequence.indexOf(current));
}

function writeHeading() {
	const all = data.totals.all, last = data.first + all.pictures - 1;

	byId("name").textContent = data.name;
	byId("facts").textContent = `${data.format}, ${data.width}×${data.height}; ` +
		(all.pictures > 1 ? `pictures ${data.first} to ${last}` : `picture ${last}`) +
		`; ${number(all.total_bits)} bits; ${percent(all.skipped_share, 1)} of macroblocks skipped`;
	for (const part of PARTS) {
		const share = percent(all[`${part}_bits`], all.total_bits), background = `var(--${part})`;

		byId("shares").append(element("div", [], "", {background, width: share}));
		byId("parts").append(keyed([background, `${part} ${share}`]));
	}
	byId("whole").hidden = data.pictures.length === all.pictures;
	byId("bound").textContent =
		(data.columns[0][0] > 1 ? `A column is the mean of ${data.columns[0][0]} pictures. ` : "") +
		`The marked ones, ${data.first} to ${data.pictures.at(-1).picture}, are drawn below. ` +
		"For others, run kavc analyze with --frames A-B.";
}

function writeTotals() {
	byId("totals").append(
		row(["Type", "Pictures", "Mean QP", "Bits", "Bits per picture", "Header", "Mode",
		     "Motion", "Residual", "Skipped"], "th"),
		...Object.entries(data.totals).map(([type, totals]) => row([
			type, number(totals.pictures), totals.qp.toFixed(2), number(totals.total_bits),
			number(Math.round(totals.total_bits / totals.pictures)),
			...PARTS.map(part => percent(totals[`${part}_bits`], totals.total_bits)),
			percent(totals.skipped_share, 1)])));
}

function writeHistogram([key, histogram]) {
	const bins = Object.entries(histogram).filter(([, area]) => area);
	const sum = bins.reduce((total, [, area]) => total + area, 0);
	const most = Math.max(...bins.map(([, area]) => area));

	if (bins.length)
		byId("histograms").append(element("section", [
			element("h3", [data.titles[key]]),
			element("table", bins.map(([label, area]) => row([
				label, element("div", [], "bar", {width: percent(area, most)}),
				percent(area, sum)])))]));
}

function listen() {
	const redraw = () => state.mbs.length && drawPicture();
	const redrawAll = () => { drawCharts(); redraw(); };

	byId("previous").onclick = () => show(state.index - 1);
	byId("next").onclick = () => show(state.index + 1);
	byId("position").max = data.pictures.length - 1;
	byId("position").oninput = event => show(Number(event.target.value));
	byId("order").onchange = reorder;
	for (const id of ["blocks", "vectors", "modes", "shade", "zoom"])
		byId(id).onchange = redraw;
	byId("picture").onpointermove = event => state.view && describeMacroblock(event);
	byId("chart").onclick = event => show(Math.floor(
		state.sequence.length * (event.offsetX - MARGIN.left) /
		(event.target.clientWidth - MARGIN.left - MARGIN.right)));
	onkeydown = event => {
		const step = {ArrowLeft: -1, ArrowRight: 1}[event.key];

		if (!step || event.altKey || event.target.id === "position")
			return;
		event.preventDefault();
		show(state.index + step);
	};
	onresize = redrawAll;
	matchMedia("(prefers-color-scheme: dark)").onchange = redrawAll;
}

writeHeading();
writeTotals();
Object.entries(data.histograms).forEach(writeHistogram);
listen();
reorder();
