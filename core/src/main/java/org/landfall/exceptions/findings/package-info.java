/**
 * The exceptions that can end a program, and the handlers that nothing reaches. It reads a solved exception flow. Each
 * walk carries all types at once, so the work does not grow with throws times types.
 */
package org.landfall.exceptions.findings;
