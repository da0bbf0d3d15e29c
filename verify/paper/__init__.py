"""The claims of Vandaele's paper, each with the circuits that prove or refute it."""
