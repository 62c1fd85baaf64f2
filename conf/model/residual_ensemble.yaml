# A linear fit that GRUs and MLPs correct, for a torque or for little data
defaults: [ensemble, _self_]
name: residual_ensemble
residual: true
