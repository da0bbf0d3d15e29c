"""The circuits of Vandaele's paper, their baselines and their leaner variants."""
