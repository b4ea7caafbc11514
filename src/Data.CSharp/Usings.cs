global using Setting = Inference.Core.Setting;
