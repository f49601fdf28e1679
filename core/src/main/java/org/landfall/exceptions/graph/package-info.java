/** The frames and sites that exceptions travel on. They are filled in by {@code link}, and fixed after. */
package org.landfall.exceptions.graph;
