global using Setting = Inference.Core.Setting;

global using Message = Inference.Core.Message;
global using static Inference.Core.Phrases;
global using static Inference.Data.Saying;
