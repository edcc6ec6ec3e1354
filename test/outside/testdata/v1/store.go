// Code generated from commit 63449d9. DO NOT EDIT.
// This file is frozen: if it stops compiling, mend the API.

package v1

import (
	"context"
	"io"
	"log/slog"
	"time"

	"saraband/store"
)

// The constants, variables and functions of saraband/store.
func _() {
	historyRun = shape22(store.CreateFolder)
	is[*error](&store.ErrFinished)
	is[*error](&store.ErrNoPostgres)
	is[*error](&store.ErrNoRun)
	is[func(store.Source, string, bool) error](store.ExportCSV)
	is[func(string) bool](store.HoldsRun)
	is[func(...string) []store.Entry](store.ListFolders)
	is[func(string) error](store.MendFolder)
	is[func(string) (*store.Journal, error)](store.OpenJournal)
	is[func(string, ...string) (*store.SweepResults, error)](store.OpenSweepResults)
	is[func(string) (store.Server, error)](store.ParseServer)
	is[func([]store.Entry, string) (store.Entry, error)](store.Pick)
	is[func(string) store.Server](store.PrivateServer)
	is[func(store.Source, store.MapOptions) (*store.Map, error)](store.ReadMap)
	is[func(string) (*store.Folder, store.Reopened, error)](store.ReopenFolder)
}

func _(v *store.DB) {
	is[func(context.Context) error](v.Close)
	is[func(context.Context, store.Deletion) (store.Deleted, error)](v.Delete)
	is[func(context.Context, string) error](v.GrantReader)
	is[func() error](v.KeepRunning)
	is[func(context.Context) ([]store.Entry, error)](v.List)
	is[func(context.Context, string) (store.Loaded, error)](v.Load)
	trialSweep = shape23(v.LoadSweep)
	is[func(context.Context) (int, error)](v.Migrate)
	historyRunID = shape24(v.Open)
	is[func(context.Context, store.Query, io.Writer) (string, error)](v.Query)
	is[func() string](v.ReaderRole)
	is[func() string](v.URL)
}

func _(v *store.Deleted) {
	canCompare(v)
	is[*int64](&v.Rounds)
	is[*int64](&v.NodeRows)
	_ = store.Deleted{Rounds: v.Rounds, NodeRows: v.NodeRows}
}

func _(v *store.Deletion) {
	canCompare(v)
	historyRunID = shape3(&v.Run)
	is[*bool](&v.Force)
	is[*bool](&v.DryRun)
	_ = store.Deletion{Run: v.Run, Force: v.Force, DryRun: v.DryRun}
}

func _(v *store.Entry) {
	canCompare(v)
	historyRunID = shape3(&v.ID)
	is[*string](&v.Name)
	is[*string](&v.Policy)
	historyStatus = shape3(&v.Status)
	is[*time.Time](&v.StartedAt)
	is[*string](&v.Dir)
	_ = store.Entry{
		ID: v.ID, Name: v.Name, Policy: v.Policy, Status: v.Status,
		StartedAt: v.StartedAt, Dir: v.Dir,
	}
	is[func() string](value(v).String)
}

func _(v *store.File) {
	is[*string](&v.Name)
	is[*[]byte](&v.Data)
	_ = store.File{Name: v.Name, Data: v.Data}
}

func _(v *store.Folder) {
	historyRound = shape25(v.Append)
	historyDetection = shape26(v.AppendDetections)
	is[func() error](v.Close)
	historyEnd = shape6(v.Finish)
	is[func() int](v.Rounds)
}

func _(v *store.Follower) {
	is[func(context.Context) error](v.Close)
}

func _(v *store.Journal) {
	is[func() error](v.Close)
	historyEnd = shape27(v.End)
	historyDetection = shape28(v.OnDetections)
	historyRound = shape29(v.Rounds)
	historyRun = shape7(v.Run)
}

func _(v *store.Loaded) {
	canCompare(v)
	historyRunID = shape3(&v.Run)
	is[*int](&v.Rounds)
	is[*int](&v.Added)
	is[*int64](&v.Torn)
	_ = store.Loaded{Run: v.Run, Rounds: v.Rounds, Added: v.Added, Torn: v.Torn}
}

func _(v *store.Map) {
	is[func() int](v.Round)
	is[func(string, bool) error](v.Save)
	is[func(io.Writer) error](v.Write)
}

func _(v *store.MapOptions) {
	canCompare(v)
	is[*int](&v.Round)
	geoLatLon = shape18(&v.Origin)
	is[*int](&v.EPSG)
	_ = store.MapOptions{Round: v.Round, Origin: v.Origin, EPSG: v.EPSG}
}

func _(v *store.Query) {
	canCompare(v)
	is[*string](&v.SQL)
	is[*string](&v.Format)
	is[*bool](&v.Write)
	_ = store.Query{SQL: v.SQL, Format: v.Format, Write: v.Write}
	is[func() error](value(v).Check)
}

func _(v *store.Reopened) {
	historyRun = shape3(&v.Run)
	is[*bool](&v.Ended)
	is[*time.Time](&v.LastAt)
	is[*int64](&v.Torn)
	_ = store.Reopened{Run: v.Run, Ended: v.Ended, LastAt: v.LastAt, Torn: v.Torn}
}

func _(v *store.Server) {
	canCompare(v)
	is[func(context.Context) (*store.DB, error)](value(v).Connect)
	is[func() bool](value(v).Exists)
	is[func(context.Context, string, *slog.Logger) *store.Follower](value(v).Follow)
	is[func(context.Context) (bool, error)](value(v).Stop)
	is[func() string](value(v).String)
}

func _(v *store.Source) {
	canCompare(v)
	historyEnd = shape27(value(v).End)
	historyDetection = shape28(value(v).OnDetections)
	historyRound = shape29(value(v).Rounds)
	historyRun = shape7(value(v).Run)
	*v = implementation7(historyEnd, historyDetection, historyRound, historyRun)
}

func _(v *store.SweepResults) {
	trialResult = shape25(v.Append)
	is[func() error](v.Close)
	is[func() string](v.ID)
	trialResult = shape30(v.Runs)
	is[func() int64](v.Torn)
}
