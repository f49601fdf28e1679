package org.landfall;

/** One machine instruction, with its assembly text. */
public record Instruction(long address, int length, String text) {}
