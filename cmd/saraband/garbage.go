package main

import (
	"os"
	"runtime"
	"runtime/debug"
	"time"
)

const (
	// manyGoroutines is what a broker has with 8,000 clients, or a swarm with 1,300 agents.
	manyGoroutines = 16_000
	// garbagePercent is how much garbage may then pile up, as a share of the memory in use.
	garbagePercent = 25
)

// limitGarbage makes the collector run more often once the process holds thousands of connections,
// unless GOGC is set. By default their memory would nearly double, to save a little time.
func limitGarbage() {
	if os.Getenv("GOGC") != "" {
		return
	}
	for runtime.NumGoroutine() < manyGoroutines {
		time.Sleep(time.Second)
	}
	debug.SetGCPercent(garbagePercent)
}
