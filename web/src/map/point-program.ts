// Draws rows as round WebGL points, each from one vertex.

import { fromHex } from "../color/ramps";
import { paper } from "../color/theme";
import type { Camera } from "./camera";

const VERTEX = `#version 300 es
layout(location = 0) in vec3 point;
layout(location = 1) in vec4 color;
uniform vec3 center, paper;
uniform mat3 view;
uniform float diameter, haze, fade;
flat out vec3 tint;
void main() {
  vec3 place = (point - center) * view;
  gl_Position = vec4(place.xy, clamp(place.z, -0.999, 0.999), 1);
  gl_PointSize = diameter + 1.0;
  tint = mix(color.rgb, paper, haze * smoothstep(-0.15, 0.5, place.z));
  tint = mix(tint, mix(paper, vec3(0.5), 0.12), fade);
}`;

const FRAGMENT = `#version 300 es
precision highp float;
uniform float diameter, haze;
flat in vec3 tint;
out vec4 shade;
void main() {
  float inset = 0.5 * diameter - length(gl_PointCoord - 0.5) * (diameter + 1.0);
  float cover = clamp(inset + 0.5, 0.0, 1.0);
  if (haze > 0.0) {
    if (cover < 0.4) discard;
    cover = 1.0;
  }
  float rim = smoothstep(5.0, 8.0, diameter) * (1.0 - smoothstep(0.4, 1.4, inset));
  shade = vec4(tint * (1.0 - 0.22 * rim), 1) * cover;
}`;

export interface Pass {
  /** The part of the order to draw. */
  first: number;
  count: number;
  diameter: number;
  faded: boolean;
}

export class PointProgram {
  private readonly program: WebGLProgram;
  private readonly slots: { buffer: WebGLBuffer; held?: ArrayBufferView }[];

  constructor(private readonly gl: WebGL2RenderingContext) {
    this.program = gl.createProgram();
    for (const [type, text] of [
      [gl.VERTEX_SHADER, VERTEX],
      [gl.FRAGMENT_SHADER, FRAGMENT],
    ] as const) {
      const shader = gl.createShader(type);
      if (!shader) throw new Error("WebGL has stopped working. Reload the page.");
      gl.shaderSource(shader, text);
      gl.compileShader(shader);
      gl.attachShader(this.program, shader);
    }
    gl.linkProgram(this.program);
    if (!gl.getProgramParameter(this.program, gl.LINK_STATUS)) {
      throw new Error(
        `WebGL cannot draw the map here (${gl.getProgramInfoLog(this.program) ?? ""}). Try another browser.`,
      );
    }
    gl.useProgram(this.program);
    this.slots = [0, 1, 2].map(() => ({ buffer: gl.createBuffer() }));
    [
      [3, gl.FLOAT],
      [4, gl.UNSIGNED_BYTE],
    ].forEach(([size, type], slot) => {
      gl.bindBuffer(gl.ARRAY_BUFFER, this.slots[slot].buffer);
      gl.enableVertexAttribArray(slot);
      gl.vertexAttribPointer(slot, size, type, type === gl.UNSIGNED_BYTE, 0, 0);
    });
    gl.enable(gl.BLEND);
    gl.blendFunc(gl.ONE, gl.ONE_MINUS_SRC_ALPHA);
    gl.depthFunc(gl.LEQUAL);
  }

  /** Sends only the arrays that are not the same as last time. */
  load(xyz: Float32Array, colors: Uint32Array, order: Uint32Array): void {
    const { gl } = this;
    [xyz, colors, order].forEach((array, index) => {
      const slot = this.slots[index];
      if (slot.held === array) return;
      const target = index === 2 ? gl.ELEMENT_ARRAY_BUFFER : gl.ARRAY_BUFFER;
      gl.bindBuffer(target, slot.buffer);
      gl.bufferData(target, array, gl.DYNAMIC_DRAW);
      slot.held = array;
    });
  }

  /** `depth` is how far the points reach from the camera's centre, or 0 for a flat map. */
  draw({ size, center, scale, right, up, toward }: Camera, depth: number, passes: Pass[]): void {
    const { gl } = this;
    const uniform = (name: string) => gl.getUniformLocation(this.program, name);
    gl.viewport(0, 0, gl.drawingBufferWidth, gl.drawingBufferHeight);
    gl.clear(gl.COLOR_BUFFER_BIT);
    if (depth > 0) gl.enable(gl.DEPTH_TEST);
    else gl.disable(gl.DEPTH_TEST);
    gl.uniform3fv(
      uniform("paper"),
      [0, 8, 16].map((shift) => ((fromHex(paper()) >> shift) & 255) / 255),
    );
    gl.uniform3f(uniform("center"), ...center);
    gl.uniformMatrix3fv(uniform("view"), false, [
      ...right.map((part) => (2 * scale * part) / size.width),
      ...up.map((part) => (2 * scale * part) / size.height),
      ...toward.map((part) => (depth > 0 ? -part / depth : 0)),
    ]);
    gl.uniform1f(uniform("haze"), depth > 0 ? 0.45 : 0);
    for (const { first, count, diameter, faded } of passes) {
      gl.clear(gl.DEPTH_BUFFER_BIT);
      gl.uniform1f(uniform("diameter"), diameter * devicePixelRatio);
      gl.uniform1f(uniform("fade"), faded ? 0.8 : 0);
      gl.drawElements(gl.POINTS, count, gl.UNSIGNED_INT, 4 * first);
    }
  }
}
