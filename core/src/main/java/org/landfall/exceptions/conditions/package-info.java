/** Carries the condition of each throw up through its callers, until one of them refutes it. */
package org.landfall.exceptions.conditions;
