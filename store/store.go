// Package store keeps the history of runs, in a folder for each and in
// PostgreSQL for all. Its parts are packages of their own:
//
//	journal      a run's folder, whose journal is the source of truth
//	postgres     the database, which is only ever filled from journals
//	export       CSV and GeoJSON, from either
//	sweepresult  the results of a sweep's runs
package store
