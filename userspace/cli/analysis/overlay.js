// SPDX-License-Identifier: GPL-2.0 OR MIT
// Draws a picture's macroblocks. Positions are in samples of the coded frame.
"use strict";

// As enum kavc_mb_kind and enum kavc_block_size.
const KINDS = ["lost", "intra", "pcm", "inter", "direct", "skipped"];
const SIZES = [[16, 16], [16, 8], [8, 16], [8, 8], [8, 4], [4, 8], [4, 4]];

const KIND_COLOURS = {
	lost: "#ff00ff", intra: "#e8412c", pcm: "#ffffff",
	inter: "#2f7fd0", direct: "#9b59d0", skipped: "#f0d22c",
};
const LIST_COLOURS = ["#3dffb0", "#ff8ae0"];
const MODE_COLOUR = "#ffd84d";
const HEAT = [[48, 18, 120], [32, 130, 190], [60, 190, 120], [250, 220, 50], [235, 60, 30]];

// The line along which each of H.264's modes carries samples; DC has none.
const DIRECTIONS = [[0, 1], [1, 0], null, [-1, 1], [1, 1], [1, 2], [2, 1], [-1, 2], [2, -1]];
const PLANE = 3;

// Below so many pixels to a macroblock, numbers would not be legible.
const LABEL_PIXELS = 26;

function unpackBlock([code, ...rest]) {
	const [width, height] = SIZES[code >> 4];
	const block = {x: (code & 3) * 4, y: code & 12, width, height, vectors: []};

	if (rest.length === 1)
		block.mode = rest.pop();
	for (let i = 0; i < rest.length; i += 3)
		block.vectors.push({list: rest[i] & 1, ref: rest[i] >> 1,
				    x: rest[i + 1] / 4, y: rest[i + 2] / 4});
	return block;
}

function unpackMacroblock([kind, qp, field, mode, motion, residual, ...blocks]) {
	return {kind: KINDS[kind], qp, field, mode, motion, residual,
		bits: mode + motion + residual, blocks: blocks.map(unpackBlock)};
}

// A field's macroblock covers twice its lines of the frame.
function unpackPicture(picture) {
	const stretch = picture.structure === "frame" ? 1 : 2;

	return picture.mbs.map((packed, address) => {
		const column = address % picture.width_mbs;
		const row = Math.floor(address / picture.width_mbs);

		return Object.assign(unpackMacroblock(packed), {
			column, row, stretch, x: 16 * column, y: 16 * stretch * row});
	});
}

function heat(share) {
	const at = share * (HEAT.length - 1);
	const step = Math.min(Math.floor(at), HEAT.length - 2);

	return `rgb(${HEAT[step].map((low, i) =>
		Math.round(low + (HEAT[step + 1][i] - low) * (at - step)))})`;
}

// Returns a macroblock's colour as a function, and the key to the colours.
function shading(mbs, by) {
	if (by === "kind")
		return {colour: mb => KIND_COLOURS[mb.kind],
			key: KINDS.filter(kind => mbs.some(mb => mb.kind === kind))
				.map(kind => [KIND_COLOURS[kind], kind])};

	const values = mbs.filter(mb => mb.kind !== "lost").map(mb => mb[by]);
	const high = values.reduce((a, b) => Math.max(a, b), 0);
	const low = values.reduce((a, b) => Math.min(a, b), high);
	// A few macroblocks take most of the bits.
	const power = by === "bits" ? 2 : 1;
	const colourOf = value => heat((Math.max(value - low, 0) / (high - low || 1)) ** (1 / power));
	const stops = new Set(HEAT.map((_, i) =>
		Math.round(low + (high - low) * (i / (HEAT.length - 1)) ** power)));

	return {colour: mb => mb.kind === "lost" ? KIND_COLOURS.lost : colourOf(mb[by]),
		key: [...stops].map(value =>
			[colourOf(value), by === "qp" ? `QP ${value}` : `${value} bits`])};
}

class Overlay {
	// The scales are pixels to a sample; the origin is the first visible sample.
	constructor(pen, mbs, view) {
		Object.assign(this, {pen, mbs}, view);
	}

	point(x, y) {
		return [(x - this.left) * this.scaleX, (y - this.top) * this.scaleY];
	}

	box(mb, block = {x: 0, y: 0, width: 16, height: 16}) {
		return [...this.point(mb.x + block.x, mb.y + block.y * mb.stretch),
			block.width * this.scaleX, block.height * mb.stretch * this.scaleY];
	}

	centre(mb, block) {
		const [x, y, width, height] = this.box(mb, block);

		return [x + width / 2, y + height / 2];
	}

	// Strokes what @trace adds to a path for each block, over a dark edge.
	stroke(colour, width, edge, trace) {
		const pen = this.pen, path = new Path2D();

		for (const mb of this.mbs)
			for (const block of mb.blocks)
				trace(path, mb, block);
		pen.lineCap = "round";
		if (edge) {
			pen.strokeStyle = "rgba(0, 0, 0, .55)";
			pen.lineWidth = width + edge;
			pen.stroke(path);
		}
		pen.strokeStyle = colour;
		pen.lineWidth = width;
		pen.stroke(path);
	}

	weight() {
		return Math.min(1.8, Math.max(.8, this.scaleY / 2));
	}

	shade(colour) {
		this.pen.globalAlpha = .55;
		for (const mb of this.mbs) {
			this.pen.fillStyle = colour(mb);
			this.pen.fillRect(...this.box(mb));
		}
		this.pen.globalAlpha = 1;
	}

	label(by) {
		const pen = this.pen, size = Math.min(14, 4 + 3 * this.scaleX);

		if (16 * this.scaleX < LABEL_PIXELS)
			return;
		Object.assign(pen, {font: `600 ${size}px system-ui, sans-serif`,
			textAlign: "left", textBaseline: "top", lineJoin: "round",
			lineWidth: 3, strokeStyle: "rgba(0, 0, 0, .7)", fillStyle: "#fff"});
		for (const mb of this.mbs.filter(mb => mb.kind !== "lost")) {
			const [x, y] = this.box(mb);

			pen.strokeText(mb[by], x + 3, y + 3);
			pen.fillText(mb[by], x + 3, y + 3);
		}
	}

	boundaries() {
		this.stroke("rgba(255, 255, 255, .6)", this.weight() * .5, this.weight() * .5,
			    (path, mb, block) => {
			const [x, y, width, height] = this.box(mb, block);

			path.moveTo(x, y + height);
			path.lineTo(x, y);
			path.lineTo(x + width, y);
		});
	}

	// From a block's centre to where its prediction is taken.
	vectors(list) {
		this.stroke(LIST_COLOURS[list], this.weight(), this.weight(), (path, mb, block) => {
			const vector = block.vectors.find(vector => vector.list === list);

			if (!vector)
				return;
			const [x, y] = this.centre(mb, block);

			path.moveTo(x + this.weight() / 2, y);
			path.arc(x, y, this.weight() / 2, 0, 2 * Math.PI);
			path.moveTo(x, y);
			path.lineTo(x + vector.x * this.scaleX,
				    y + vector.y * (mb.field ? 2 : mb.stretch) * this.scaleY);
		});
	}

	modes() {
		this.stroke(MODE_COLOUR, this.weight() * .8, this.weight(), (path, mb, block) => {
			if (block.mode === undefined)
				return;
			const [x, y] = this.centre(mb, block), reach = .3 * block.width * this.scaleX;
			const direction = DIRECTIONS[block.mode];

			if (block.width === 16 && block.mode === PLANE) {
				path.rect(x - reach / 2, y - reach / 2, reach, reach);
			} else if (direction) {
				const [across, down] = direction.map(part =>
					part * reach / Math.hypot(...direction));

				path.moveTo(x - across, y - down);
				path.lineTo(x + across, y + down);
			} else {
				path.moveTo(x + reach / 2, y);
				path.arc(x, y, reach / 2, 0, 2 * Math.PI);
			}
		});
	}
}
