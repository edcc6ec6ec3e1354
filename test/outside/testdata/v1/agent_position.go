// Code generated from commit 63449d9. DO NOT EDIT.
// This file is frozen: if it stops compiling, mend the API.

package v1

import (
	"context"
	"log/slog"
	"time"

	"saraband/agent/position"
)

// The constants, variables and functions of saraband/agent/position.
func _() {
	is[func(string, position.Options) *position.Receiver](position.GPSD)
	is[func(string, int, position.Options) *position.Receiver](position.NMEA)
}

func _(v *position.Fix) {
	canCompare(v)
	geomPoint = shape3(&v.Point)
	geomMetres = shape3(&v.X)
	geomMetres = shape3(&v.Y)
	geomMetres = shape3(&v.Error)
	_ = position.Fix{Point: v.Point, Error: v.Error}
	geomMetres = shape7(value(v).Norm)
	geomPoint = shape8(value(v).Sub)
}

func _(v *position.Options) {
	canCompare(v)
	geoLatLon = shape3(&v.Origin)
	is[*time.Duration](&v.Average)
	geomMetres = shape3(&v.Error)
	is[*string](&v.File)
	_ = position.Options{Origin: v.Origin, Average: v.Average, Error: v.Error, File: v.File}
}

func _(v *position.Receiver) {
	is[func() (position.Fix, error)](v.Position)
	is[func(context.Context, *slog.Logger)](v.Run)
}

func _(v *position.Source) {
	canCompare(v)
	*v = interface {
		Position() (position.Fix, error)
	}(nil)
	is[func() (position.Fix, error)](value(v).Position)
}

func _(v *position.Surveyed) {
	canCompare(v)
	geomMetres = shape3(&v.X)
	geomMetres = shape3(&v.Y)
	_ = position.Surveyed{X: v.X, Y: v.Y}
	is[func() (position.Fix, error)](value(v).Position)
}
