package testbed

import (
	"context"

	"saraband/testbed/mqttnet"
)

// NodeStatus has moved.
//
// Deprecated: Use [mqttnet.NodeStatus].
type NodeStatus = mqttnet.NodeStatus

// Station has moved.
//
// Deprecated: Use [mqttnet.Station].
type Station = mqttnet.Station

// StationConfig has moved.
//
// Deprecated: Use [mqttnet.Config].
type StationConfig = mqttnet.Config

// Unfit has moved.
//
// Deprecated: Use [mqttnet.Unfit].
type Unfit = mqttnet.Unfit

// UnfitError has moved.
//
// Deprecated: Use [mqttnet.UnfitError].
type UnfitError = mqttnet.UnfitError

// OpenStation has moved.
//
// Deprecated: Use [mqttnet.Open].
func OpenStation(ctx context.Context, cfg StationConfig) (*Station, error) {
	return mqttnet.Open(ctx, cfg)
}
