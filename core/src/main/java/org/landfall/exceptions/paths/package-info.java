/** The landings and the shortest paths of one throw, walked on demand over a solution. */
package org.landfall.exceptions.paths;
