/**
 * What each function does with pointers: one pass over its IR, with the stack followed in order. The facts are
 * evidence, not proof: what is not understood is dropped.
 */
package org.landfall.calls.facts;
