// Code generated from commit 63449d9. DO NOT EDIT.
// This file is frozen: if it stops compiling, mend the API.

package v1

import (
	"context"

	"saraband/store"
	"saraband/testbed/sweep"
)

// The constants, variables and functions of saraband/testbed/sweep.
func _() {
	is[func(string) (*sweep.Sweep, error)](sweep.Load)
}

func _(v *sweep.Options) {
	is[*string](&v.Out)
	is[**store.Server](&v.DB)
	is[*int](&v.Jobs)
	is[*func(int, int, float64)](&v.Progress)
	_ = sweep.Options{Out: v.Out, DB: v.DB, Jobs: v.Jobs, Progress: v.Progress}
}

func _(v *sweep.Result) {
	is[*string](&v.ID)
	is[*string](&v.Dir)
	is[*int](&v.Runs)
	is[*int](&v.Reused)
	is[*int](&v.Done)
	is[*string](&v.Table)
	is[*[]string](&v.Warnings)
	is[*error](&v.Behind)
	_ = sweep.Result{
		ID: v.ID, Dir: v.Dir, Runs: v.Runs, Reused: v.Reused,
		Done: v.Done, Table: v.Table, Warnings: v.Warnings, Behind: v.Behind,
	}
}

func _(v *sweep.Sweep) {
	is[*[]string](&v.Warnings)
	_ = sweep.Sweep{Warnings: v.Warnings}
	is[func(context.Context, sweep.Options) (*sweep.Result, error)](v.Run)
}
