global using static Inference.Core.Phrases;
global using static Inference.Data.Saying;
global using Message = Inference.Core.Message;
global using Setting = Inference.Core.Setting;
