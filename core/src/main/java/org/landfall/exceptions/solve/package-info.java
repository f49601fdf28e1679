/** The two fixpoints: the types that leave each frame, and what the callers of each frame do with them. */
package org.landfall.exceptions.solve;
