document.body.append("Lowland");
