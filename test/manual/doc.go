// Package manual checks that the README, the pages under docs and the source
// refer only to pages, files and headings that exist.
package manual
