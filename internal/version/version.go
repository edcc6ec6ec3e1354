// Package version says which build of Saraband this is.
package version

import (
	"runtime/debug"
	"sync"
)

// release is set by the linker in packaged builds.
var release string

// String returns the release, else what the Go toolchain recorded, else "devel".
func String() string { return lookUp() }

// Every status of an agent carries the version, and build information is slow to parse.
var lookUp = sync.OnceValue(func() string {
	if release != "" {
		return release
	}
	if info, ok := debug.ReadBuildInfo(); ok && info.Main.Version != "" && info.Main.Version != "(devel)" {
		return info.Main.Version
	}
	return "devel"
})
