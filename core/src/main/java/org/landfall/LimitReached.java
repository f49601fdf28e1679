package org.landfall;

/**
 * A bound on work that the analysis ran into. The manual's page on limits says what each one costs.
 *
 * @param name such as {@code switch-rounds}
 * @param hits at how many functions or instructions it was reached
 */
public record LimitReached(String name, int value, int hits) {}
