package main

import (
	"github.com/urfave/cli/v2"

	"saraband/cmd/internal/deploy"
	"saraband/cmd/internal/keys"
)

// deployKeyCommand is the half of "sarabandctl deploy" that runs as the service's user.
func deployKeyCommand() *cli.Command {
	return &cli.Command{
		Name: "deploy-key", Hidden: true, Flags: []cli.Flag{dirFlag()}, Before: noArguments,
		Action: func(c *cli.Context) error {
			folder, err := keys.Locate(c.String("dir"))
			if err != nil {
				return err
			}
			testbedKeys, err := deploy.TestbedKeys(folder)
			if err != nil {
				return err
			}
			return testbedKeys.Answer(c.App.Reader, c.App.Writer)
		},
	}
}
