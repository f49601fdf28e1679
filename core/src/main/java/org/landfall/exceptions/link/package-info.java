/**
 * Gives each frame its sites and each site its callees, across libraries and callbacks, and then each site its effect.
 */
package org.landfall.exceptions.link;
