/**
 * What the code of a landing pad does with each selector, and the arguments of each throw. Each function is read alone.
 */
package org.landfall.exceptions.pads;
