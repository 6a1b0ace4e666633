title: Four dengue models, rederived
