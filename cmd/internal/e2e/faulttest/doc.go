// Package faulttest has only tests. They build the saraband command, and kill,
// freeze and starve real processes: the server, a broker, PostgreSQL and agents.
// docs/operations.md quotes their figures.
package faulttest
