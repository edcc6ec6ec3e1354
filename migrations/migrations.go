// Package migrations embeds the numbered SQL files that make the history's
// schema. A file that has been released never changes; the next number does.
package migrations

import "embed"

// Files holds the migrations, named NNN_topic.sql and numbered from 1 without a gap.
//
//go:embed *.sql
var Files embed.FS
