// Code generated from commit 63449d9. DO NOT EDIT.
// This file is frozen: if it stops compiling, mend the API.

package v1

import (
	"embed"

	"saraband/migrations"
)

// The constants, variables and functions of saraband/migrations.
func _() {
	is[*embed.FS](&migrations.Files)
}
