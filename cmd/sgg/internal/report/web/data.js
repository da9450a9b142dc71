// What Go hands the page: package scene's JSON. A node that is drawn is a dot.
/* exported pageData, element, bytesOf, valuesOf */
"use strict";

/**
 * @typedef {object} Network
 * @property {string[]} names
 * @property {number[]} degrees
 * @property {[number, number][]} places in the unit square, with y upward
 * @property {[number, number][]} links
 * @property {number} low
 * @property {number} mean
 * @property {number} high
 * @property {number} target
 */

/** @typedef {"time" | "iterations" | "transmissions" | "packets"} Axis */
/** @typedef {Record<Axis | "error" | "alive" | "faults", number>} Point */
/** @typedef {Point & {values: string}} Frame */
/** @typedef {{time: number, type: string, faults: number, nodes: number, name: string, inside?: string}} Mark */
/** @typedef {{frames: Frame[], trace: Point[], marks: Mark[], sent: number[], received: number[]}} Recording */

/** @returns {{network: Network, recording?: Recording}} */
function pageData() {
  return JSON.parse(element("data", HTMLScriptElement).text);
}

/**
 * @template {Element} T
 * @param {string} id
 * @param {new () => T} type
 * @returns {T}
 */
function element(id, type) {
  const found = document.getElementById(id);
  if (!(found instanceof type)) throw new Error(`the page has no ${type.name} called ${id}`);
  return found;
}

/** @param {string} base64 */
function bytesOf(base64) {
  const text = atob(base64);
  const bytes = new Uint8Array(text.length);
  for (let i = 0; i < text.length; i++) bytes[i] = text.charCodeAt(i);
  return bytes;
}

/**
 * Each dot's value, or NaN if it is down.
 * @param {Frame} frame
 */
function valuesOf(frame) {
  return new Float64Array(bytesOf(frame.values).buffer);
}
